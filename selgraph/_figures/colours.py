"""The colours of all figures, as '#RRGGBB'.

Those of signs and curves are Okabe and Ito's, which colour-blind readers can tell apart. Even so,
no figure shows a sign by colour alone.
"""

from collections.abc import Iterable

POSITIVE = "#0072B2"
NEGATIVE = "#D55E00"
MUTED = "#8C8C8C"
FAINT = "#D4D4D4"
WHITE = "#FFFFFF"
BLACK = "#000000"

# For the curves of one chart.
SERIES = ("#000000", POSITIVE, NEGATIVE, "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
# Each has a lightness of its own, so that they differ in grey and for colour-blind readers too.
COMMUNITIES = (
    "#FBE57E",
    "#4DB5A0",
    "#A8456B",
    "#A9C9F0",
    "#38468A",
    "#C4762B",
    WHITE,
    "#33302E",
)

_FULL_CHANNEL = 255
# sRGB's weights of red, green and blue in luminance, and its approximate gamma.
_LUMINANCE_WEIGHTS = (0.2126, 0.7152, 0.0722)
_GAMMA = 2.2
_DARK_LUMINANCE = 0.18  # below it, white text has more contrast than black


def choose_text_colour(fill: str) -> str:
    """Black or white, whichever is easier to read on the `fill`."""
    channels = bytes.fromhex(fill.removeprefix("#"))
    luminance = sum(
        weight * (channel / _FULL_CHANNEL) ** _GAMMA
        for weight, channel in zip(_LUMINANCE_WEIGHTS, channels, strict=True)
    )
    return WHITE if luminance < _DARK_LUMINANCE else BLACK


def mix_with_white(colour: str, strength: float) -> str:
    """The colour itself at a `strength` of 1, paling to white at 0."""
    channels = bytes.fromhex(colour.removeprefix("#"))
    return _format_colour(
        _FULL_CHANNEL - strength * (_FULL_CHANNEL - channel) for channel in channels
    )


def _format_colour(channels: Iterable[float]) -> str:
    """The code of the colour with this red, green and blue, each from 0 to 255."""
    return "#" + bytes(round(channel) for channel in channels).hex()

"""The colours of all figures, as '#RRGGBB'.

They are Okabe and Ito's, which colour-blind readers can tell apart. Even so, no figure shows a
sign by colour alone.
"""

import colorsys
from collections.abc import Iterable

POSITIVE = "#0072B2"
NEGATIVE = "#D55E00"
MUTED = "#8C8C8C"
FAINT = "#D4D4D4"
WHITE = "#FFFFFF"

# For the curves of one chart.
SERIES = ("#000000", POSITIVE, NEGATIVE, "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
# Lightened to carry black text.
_COMMUNITIES = (
    "#F0C566",
    "#9AD2F2",
    "#66C5AB",
    "#F6EF8E",
    "#E0AFCA",
    "#CCCCCC",
    "#E69E66",
    "#80A9D1",
)

# If the communities are too many for those, their hues are evenly spaced.
_LIGHTNESSES = (0.66, 0.83)  # neighbouring hues take turns
_SATURATION = 0.6
_FULL_CHANNEL = 255


def choose_community_colours(count: int) -> list[str]:
    """`count` different colours, all light enough to carry black text."""
    if count <= len(_COMMUNITIES):
        return list(_COMMUNITIES[:count])
    colours = []
    for position in range(count):
        hue = position / count
        lightness = _LIGHTNESSES[position % len(_LIGHTNESSES)]
        shares = colorsys.hls_to_rgb(hue, lightness, _SATURATION)
        colours.append(_format_colour(_FULL_CHANNEL * share for share in shares))
    return colours


def mix_with_white(colour: str, strength: float) -> str:
    """The colour itself at a `strength` of 1, paling to white at 0."""
    channels = bytes.fromhex(colour.removeprefix("#"))
    return _format_colour(
        _FULL_CHANNEL - strength * (_FULL_CHANNEL - channel) for channel in channels
    )


def _format_colour(channels: Iterable[float]) -> str:
    """The code of the colour with this red, green and blue, each from 0 to 255."""
    return "#" + bytes(round(channel) for channel in channels).hex()

"""The lengths that all figures share."""

POINTS_PER_INCH = 72
_MM_PER_INCH = 25.4

# A journal's widths, in inches. A new figure has one of them, so that it is printed at its size.
COLUMN_WIDTH = 85 / _MM_PER_INCH
COLUMN_AND_HALF_WIDTH = 140 / _MM_PER_INCH
PAGE_WIDTH = 175 / _MM_PER_INCH

"""Where a figure has put its nodes, and what its key says."""

import numpy as np


def places(ax, nodes):
    found = {text.get_text(): text.get_position() for text in ax.texts}
    return np.array([found[node] for node in nodes])


def read_key(ax):
    """All the words of the key, which is the last Axes of a new figure."""
    return " ".join(text.get_text() for text in ax.figure.axes[-1].texts)

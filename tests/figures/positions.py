"""Where a figure has put its nodes."""

import numpy as np


def places(ax, nodes):
    found = {text.get_text(): text.get_position() for text in ax.texts}
    return np.array([found[node] for node in nodes])

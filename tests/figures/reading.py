"""Reads what a chart says, as its reader would."""

import numpy as np
from matplotlib.legend import Legend


def read_names(ax):
    """The names of the rows, from the top down."""
    labels = ax.get_yticklabels()
    heights = [ax.transData.transform(label.get_position())[1] for label in labels]
    return [labels[place].get_text() for place in np.argsort(heights)[::-1]]


def read_title(ax):
    return " ".join(f"{ax.figure.get_suptitle()} {ax.get_title()}".split())


def read_axis_title(ax):
    return " ".join(ax.get_xlabel().split())


def find_key(ax):
    return next(iter(ax.figure.findobj(Legend)), None)


def read_key(ax):
    return [text.get_text() for text in find_key(ax).get_texts()]

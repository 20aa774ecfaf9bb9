"""Seeds and the independent random streams that one seed gives."""

import secrets
from enum import IntEnum

import numpy as np

from selgraph._common import checks

# Keeps every stream apart from default_rng(seed) and its children. Otherwise a user who
# simulates data with the same seed would get a randomization that depends on the data.
_PACKAGE_KEY = 0x5E16_4A9B
_R_INTEGER_BITS = 31


class Stream(IntEnum):
    """What random numbers are drawn for. Each use has its own stream, so none disturbs another.

    The values are part of what a seed means: never renumber them.
    """

    OMEGA = 0
    SPLIT = 1
    BOOTSTRAP = 2
    MAX_T = 3
    STUDY = 4
    GRAPH = 5
    ROWS = 6
    EXAMPLE = 7
    PERMUTATION = 8
    STABILITY = 9
    LAYOUT = 10
    CASE_DROP = 11


def resolve_seed(seed: object) -> int:
    """The user's seed, or a new one small enough for an R integer."""
    if seed is None:
        return secrets.randbits(_R_INTEGER_BITS)
    return checks.count("seed", seed, 0)


def generator(seed: int, stream: Stream, *position: int) -> np.random.Generator:
    """The random numbers that `seed` gives for one use.

    `position` picks one of many independent generators within the stream, such as a run's own.
    """
    key = (_PACKAGE_KEY, int(stream), *position)
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))


def draw_seed(rng: np.random.Generator) -> int:
    """Draw the seed of one run of a simulation."""
    return int(rng.integers(2**62))

"""The hint that an unknown keyword gets."""

import pytest

import selgraph as sg


@pytest.mark.parametrize("keyword", ["random_state", "rng"])
def test_another_librarys_word_for_the_seed_is_not_taken_for_randomization(data, keyword):
    with pytest.raises(TypeError, match="Did you mean 'seed'"):
        sg.SelectiveGraphModel(data).fit(**{keyword: 1})

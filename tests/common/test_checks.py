"""The checks of single arguments."""

import pytest

import selgraph as sg


@pytest.mark.parametrize("word", ["listwise", "complete"])
def test_another_programs_word_for_dropping_rows_is_not_taken_for_pairwise(data, word):
    with pytest.raises(sg.InputError, match="Did you mean 'drop'"):
        sg.SelectiveGraphModel(data, missing=word)


def test_fdr_suggests_benjamini_and_hochberg(res):
    with pytest.raises(sg.InputError, match="Did you mean 'fdr_bh'"):
        res.edges(adjust="fdr")

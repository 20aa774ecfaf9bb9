"""The notes and warnings that a table draws, as codes or as one text to search."""

import pytest

import selgraph as sg


def note_codes(result):
    return [note.code for note in result.notes]


def data_notes(table, formula=".", **options):
    return " ".join(sg.SelectiveGraphModel.from_formula(formula, table, **options)._data.notes)


def warnings_of_fit(*arguments, **options):
    with pytest.warns(sg.SelgraphWarning) as caught:
        res = sg.SelectiveGraphModel(*arguments, **options).fit(seed=1)
    assert all(warning.message.note in res.notes for warning in caught)
    return " ".join(str(warning.message) for warning in caught)

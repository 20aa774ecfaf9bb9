"""Runs all the checks. A new one is added here, and nowhere else."""

from selgraph._common.notes import Note
from selgraph._data.screening.categories import check_categories
from selgraph._data.screening.copies import check_copied_rows
from selgraph._data.screening.final_table import FinalTable
from selgraph._data.screening.imputations import check_stacked_imputations
from selgraph._data.screening.lopsided import check_lopsided_columns
from selgraph._data.screening.redundancy import check_redundancy
from selgraph._data.screening.serial import check_serial_dependence
from selgraph._data.screening.strays import check_stray_columns
from selgraph._data.screening.subjects import check_repeated_subjects


def screen_table(table: FinalTable) -> list[Note]:
    """Return the doubts about a table, or refuse it."""
    return [
        *check_redundancy(table),
        *check_stray_columns(table),
        *check_categories(table),
        *_check_independence(table),
        *check_lopsided_columns(table),
    ]


def _check_independence(table: FinalTable) -> list[Note]:
    imputations = check_stacked_imputations(table)
    if imputations:  # they would also draw the other notes, whose remedies do not work for them
        return imputations
    return [
        *check_repeated_subjects(table),
        *check_copied_rows(table),
        *check_serial_dependence(table),
    ]

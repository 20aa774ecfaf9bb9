"""Frees a table of text from what some programs put around it. Each line keeps its number."""

import re

from selgraph._common.errors import InputError
from selgraph._data.provenance import Log
from selgraph._files.delimited import splits_evenly
from selgraph._files.spelling import is_number

_GEO_BEGIN = re.compile(r'^"?!(series_matrix|dataset)_table_begin.*', re.MULTILINE)
_GEO_END = re.compile(r'^"?!(series_matrix|dataset)_table_end', re.MULTILINE)
# A spreadsheet may add empty cells after it.
_QUOTED_LINE = re.compile(r'^"(?P<inside>(?:[^"\n]|"")*+)"[,;\t ]*$', re.MULTILINE)


def cut_out_geo_table(text: str, log: Log) -> str:
    """Return the table of a series matrix from the Gene Expression Omnibus, or any other text."""
    begin = _GEO_BEGIN.search(text) if "_table_begin" in text else None
    if begin is None:
        return text
    end = _GEO_END.search(text, begin.end())
    if end is None:
        raise InputError(
            "Download the file again. GEO's line that ends the table is absent, so the file may "
            "have been cut short."
        )
    table = text[begin.end() : end.start()]
    if "\n" not in table.strip():
        raise InputError(
            "Download the counts from the supplementary files of the series. This file from GEO "
            "describes the samples, but its table is empty, as is usual for sequencing."
        )
    log.record("lines-skipped", "Left out GEO's description of the study and of its samples.")
    return "\n" * text.count("\n", 0, begin.end()) + table


def unquote_lines(text: str, sep: str | None, log: Log) -> str:
    """Take the quotes off whole lines, if that turns a single column into a table.

    A spreadsheet saves such a file after it has opened a CSV file with the wrong separator.
    """
    quoted = _QUOTED_LINE.findall(text)
    is_mostly_quoted = len(quoted) > text.strip().count("\n") / 2
    if not is_mostly_quoted or all(map(is_number, quoted)):
        return text
    unquoted = _QUOTED_LINE.sub(lambda line: line["inside"].replace('""', '"'), text)
    if not splits_evenly(unquoted, sep):
        return text
    log.record("lines-unquoted", "Took off the quotes that stood around whole lines.")
    return unquoted

"""From saved bytes to results, of one network or of groups."""

from pathlib import Path
from typing import IO

from selgraph._api.group_model import SelectiveGroupModel
from selgraph._api.group_results import SelectiveGroupResults
from selgraph._api.model import SelectiveGraphModel
from selgraph._api.results import SelectiveGraphResults
from selgraph._common.errors import InputError
from selgraph._common.types import FilePath
from selgraph._storage import archive, groups, network

Results = SelectiveGraphResults | SelectiveGroupResults


def load(path: FilePath) -> Results:
    """Read results that `save` wrote, in this or any earlier version."""
    try:
        file = Path(path).expanduser().open("rb")
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    with file:
        return read_results(file, str(path))


def read_results(file: IO[bytes], name: str) -> Results:
    return archive.read(file, name, _results)


def _results(fields: archive.Fields) -> Results:
    if "groups" in fields:
        grouped, permuter = groups.assemble(fields)
        return SelectiveGroupModel._of(grouped)._results(permuter)
    data, fit = network.assemble(fields)
    return SelectiveGraphModel._of(data)._results(fit)

"""From saved bytes to results, of one network or of groups."""

from pathlib import Path
from typing import IO

from selgraph._api.fitted_network import FittedNetwork
from selgraph._api.group_model import SelectiveGroupModel
from selgraph._api.group_results import SelectiveGroupResults
from selgraph._api.model import build_results
from selgraph._api.results import SelectiveGraphResults
from selgraph._common.errors import InputError
from selgraph._common.types import FilePath
from selgraph._storage import archive, groups, network

Results = SelectiveGraphResults | SelectiveGroupResults


def load(path: FilePath) -> Results:
    """Read results that `save` wrote, in this or any earlier version of selgraph.

    A saved file has no raw data. Tables, tests and figures work as before, but what needs the
    observations again, such as new permutations, is refused.

    Parameters
    ----------
    path : str or path
        The file to read.

    Returns
    -------
    SelectiveGraphResults or SelectiveGroupResults
        The same kind of results that was saved.

    Raises
    ------
    InputError
        If the file cannot be read, is damaged, or does not hold selgraph's results.

    Examples
    --------
    >>> import tempfile
    >>> import selgraph as sg
    >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
    >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     res.save(f"{folder}/fit.npz")
    ...     loaded = sg.load(f"{folder}/fit.npz")
    >>> loaded
    <SelectiveGraphResults: smle, 5 nodes, 4 edges; see summary()>
    """
    try:
        file = Path(path).expanduser().open("rb")
    except OSError as error:
        raise InputError(
            f"Check the path and its permissions. Cannot read {path}: {error.strerror}."
        ) from None
    with file:
        return read_results(file, str(path))


def read_results(file: IO[bytes], name: str) -> Results:
    """Read results from an open file. `name` is the file's, for messages."""
    return archive.read(file, name, _assemble)


def _assemble(fields: archive.Fields) -> Results:
    if "groups" in fields:
        group_data, permuter = groups.read_fields(fields)
        model = SelectiveGroupModel._from_data(group_data)
        return SelectiveGroupResults(model, group_data, permuter)
    data, fit = network.read_fields(fields)
    return build_results(FittedNetwork(data, fit))

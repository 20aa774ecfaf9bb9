"""The fixtures that tests in several folders share."""

import os
import warnings

import matplotlib
import pooch
import pytest
from hypothesis import settings

import selgraph as sg
from selgraph._common import waits
from studies import inputs
from tests.helpers.group_tables import draw_rows
from tests.helpers.mixed_tables import draw_mixed_table
from tests.helpers.requirements import unavailable

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


# One small network, from its truth to its fit.


@pytest.fixture(scope="session")
def truth():
    """Two islands of four nodes each."""
    return sg.simulate.islands(2, 4, within=0.8, between=2, seed=1)


@pytest.fixture
def data(truth):
    """300 Gaussian rows from `truth`, in columns named a to h."""
    return truth.sample(300, seed=1).set_axis(list("abcdefgh"), axis=1)


@pytest.fixture
def model(data):
    """The model of `data`, with the islands as communities L and R."""
    return sg.SelectiveGraphModel(data, communities=list("LLLLRRRR"))


@pytest.fixture
def res(model):
    """The default fit of `model`."""
    return model.fit(seed=1)


@pytest.fixture
def awkward(data):
    """A fit whose names mean something in HTML, LaTeX, a spreadsheet or matplotlib."""
    names = ["=1+1", "<b>x&y", "a_b%", 'say "hi"', r"$\frac$", "_under", "it's", "@x,y"]
    communities = [r"$\frac$", "_under"] * 4
    model = sg.SelectiveGraphModel(data.set_axis(names, axis=1), communities=communities)
    return model.fit(lam=0.01, seed=1)


# Ordinal items, missing values and groups.


@pytest.fixture
def complete_table():
    """400 rows of the ordinal columns a, b and c, and the skewed continuous ones d and e."""
    table, _ = draw_mixed_table(400, share_missing=0)
    return table


@pytest.fixture
def incomplete_table():
    """The rows of `complete_table`, with 15% of the values missing at random."""
    table, _ = draw_mixed_table(400)
    return table


@pytest.fixture(scope="module")
def table_by_sex():
    """80 men and 160 women from one network, with a column that says which is which."""
    return draw_rows(240, 1).assign(sex=["m", "f", "f"] * 80)


@pytest.fixture(scope="module")
def compared_by_sex(table_by_sex):
    """The default comparison of the two groups in `table_by_sex`."""
    return sg.SelectiveGroupModel(table_by_sex, "sex", communities=list("ppqqq")).fit(seed=1)


# What a machine may lack: the real data, and R.


@pytest.fixture(scope="session")
def aomic_folder():
    """The folder of the AOMIC files, which are downloaded unless SELGRAPH_AOMIC names one."""
    folder = os.environ.get("SELGRAPH_AOMIC")
    if folder:
        return folder
    try:
        sg.datasets.load_aomic()
    except OSError as error:
        unavailable(f"set SELGRAPH_AOMIC to the folder of the AOMIC files: {error}")
    return pooch.os_cache("selgraph")


@pytest.fixture(scope="session")
def aomic(aomic_folder):
    """The cortical thickness of 68 regions in 226 people."""
    return sg.datasets.load_aomic(aomic_folder)


@pytest.fixture(scope="session")
def ptsd():
    """20 PTSD symptoms of 221 people, which are downloaded unless SELGRAPH_PTSD names a folder."""
    try:
        return inputs.ptsd()
    except OSError as error:
        unavailable(str(error))


@pytest.fixture(scope="session")
def nitime():
    """One person's fMRI scan, which is downloaded unless SELGRAPH_NITIME names a folder."""
    try:
        return inputs.nitime()
    except OSError as error:
        unavailable(str(error))


@pytest.fixture(scope="session")
def r():
    """The module `selgraph.r`, with R started."""
    from selgraph import r

    try:
        r.start()
    except ImportError as error:
        unavailable(str(error))
    return r


# Scratch files. One path serves the whole run, so that tests with generated examples can use it.


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """A function that writes text or bytes to the scratch file, and returns its path."""
    path = tmp_path_factory.mktemp("tables") / "table.txt"

    def write(content):
        if isinstance(content, str):
            content = content.encode()
        path.write_bytes(content)
        return path

    return write


@pytest.fixture(scope="session")
def read(saved):
    """A function that passes text or bytes through the scratch file to `read_table`."""

    def read_content(content, **options):
        return sg.read_table(saved(content), **options)

    return read_content


# The conditions under which a test runs.


@pytest.fixture
def silence():
    """Makes any of the package's warnings an error."""
    with warnings.catch_warnings(action="error", category=sg.SelgraphWarning):
        yield


@pytest.fixture
def slow_machine(monkeypatch):
    """One on which inference on `model` takes minutes, and selection a minute."""
    monkeypatch.setattr(waits, "forecast_seconds", lambda operations: operations / 100)

"""The fixtures that tests in several folders share."""

import os
import warnings

import matplotlib
import pooch
import pytest
from hypothesis import settings

import selgraph as sg
from selgraph._methods import cost
from tests.helpers.group_tables import draw_rows
from tests.helpers.mixed_tables import draw_mixed_table
from tests.helpers.requirements import unavailable

matplotlib.use("Agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def aomic_folder():
    if folder := os.environ.get("SELGRAPH_AOMIC"):
        return folder
    try:
        sg.datasets.load_aomic()
    except OSError as error:
        unavailable(f"set SELGRAPH_AOMIC to the folder of the AOMIC files: {error}")
    return pooch.os_cache("selgraph")


@pytest.fixture(scope="session")
def aomic(aomic_folder):
    return sg.datasets.load_aomic(aomic_folder)


@pytest.fixture(scope="session")
def r():
    from selgraph import r

    try:
        r.start()
    except ImportError as error:
        unavailable(str(error))
    return r


@pytest.fixture(scope="session")
def truth():
    return sg.simulate.islands(2, 4, within=0.8, between=2, seed=1)


@pytest.fixture
def data(truth):
    return truth.sample(300, seed=1).set_axis(list("abcdefgh"), axis=1)


@pytest.fixture
def model(data):
    return sg.SelectiveGraphModel(data, communities=list("LLLLRRRR"))


@pytest.fixture
def res(model):
    return model.fit(seed=1)


@pytest.fixture
def awkward(data):
    """A fit whose names mean something in HTML, LaTeX, a spreadsheet or matplotlib."""
    names = ["=1+1", "<b>x&y", "a_b%", 'say "hi"', r"$\frac$", "_under", "it's", "@x,y"]
    model = sg.SelectiveGraphModel(data.set_axis(names, axis=1), communities=names[4:6] * 4)
    return model.fit(lam=0.01, seed=1)


@pytest.fixture(scope="session")
def saved(tmp_path_factory):
    """Writes text or bytes to a scratch file, and gives its path."""
    path = tmp_path_factory.mktemp("tables") / "table.txt"

    def saved(content):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return saved


@pytest.fixture(scope="session")
def read(saved):
    return lambda content, **options: sg.read_table(saved(content), **options)


@pytest.fixture
def silence():
    """Makes any of the package's warnings an error."""
    with warnings.catch_warnings(action="error", category=sg.SelgraphWarning):
        yield


@pytest.fixture
def incomplete_table():
    return draw_mixed_table(400)[0]


@pytest.fixture
def complete_table():
    return draw_mixed_table(400, share_missing=0)[0]


@pytest.fixture(scope="module")
def table_by_sex():
    return draw_rows(240, 1).assign(sex=["m", "f", "f"] * 80)


@pytest.fixture(scope="module")
def compared_by_sex(table_by_sex):
    return sg.SelectiveGroupModel(table_by_sex, "sex", communities=list("ppqqq")).fit(seed=1)


@pytest.fixture
def slow_machine(monkeypatch):
    """One on which inference on `model` takes minutes, and selection a minute."""
    monkeypatch.setattr(cost, "_seconds", lambda operations: operations / 100)

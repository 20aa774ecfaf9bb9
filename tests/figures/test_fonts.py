"""Names in scripts that matplotlib's own font lacks."""

import io
import warnings

import matplotlib
import numpy as np
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager

import selgraph as sg
from selgraph._cli.main import main
from selgraph._figures import fonts

# Letters of Tangut, a script of China that no common font has.
NAMES = ["\U00017000\U00017001", "\U00017002", "c", "d"]

PLOTS = {
    "network": lambda res: res.plot_network(long_names={"c": NAMES[0]}),
    "edges": lambda res: res.plot_edges(),
    "centrality": lambda res: res.plot_centrality(["NS", "EI"]),
    "differences": lambda res: res.plot_differences("EI"),
    "pairs": lambda res: res.model.fit("edgewise").plot_pairs(),
    "stability": lambda res: res.plot_stability(res.stability(2)),
    "plan": lambda res: sg.simulate.plot_plan(
        sg.simulate.plan(res, 99, targets=f"EI[{NAMES[0]}]", runs=2, seed=1)
    ),
}


@pytest.fixture
def table(data):
    return data[list("abcd")].set_axis(NAMES, axis=1)


@pytest.fixture
def named(table):
    return sg.SelectiveGraphModel(table, communities=[*NAMES[:2]] * 2).fit(lam=0.01, seed=1)


@pytest.fixture(autouse=True)
def system_fonts(monkeypatch):
    """The paths of the system's fonts, which are none at first."""
    paths = []
    own = [font for font in font_manager.fontManager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    fonts._choose_families.cache_clear()
    yield paths
    fonts._choose_families.cache_clear()
    font_manager.fontManager._findfont_cached.cache_clear()


def write_font(path, letters, style="Regular", weight=400):
    """A font in which each of these letters is a triangle."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    pen.lineTo((400, 800))
    pen.lineTo((800, 0))
    pen.closePath()
    glyphs = {".notdef": TTGlyphPen(None).glyph(), "triangle": pen.glyph()}
    builder = FontBuilder(1000, isTTF=True)
    builder.setupGlyphOrder(list(glyphs))
    builder.setupCharacterMap({ord(letter): "triangle" for letter in letters})
    builder.setupGlyf(glyphs)
    builder.setupHorizontalMetrics(dict.fromkeys(glyphs, (900, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": path.stem, "styleName": style})
    builder.setupOS2(usWeightClass=weight)
    builder.setupPost()
    builder.save(path)
    return str(path)


def list_warnings(work):
    """The code of each warning about fonts, or the text of one of matplotlib's."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        work()
    codes = [getattr(warning.message, "code", str(warning.message)) for warning in caught]
    return [code for code in codes if code.startswith(("mis", "Glyph", "Matplotlib"))]


def save(drawn):
    np.ravel(drawn)[0].figure.savefig(io.BytesIO(), format="png")


@pytest.mark.parametrize("plot", PLOTS)
def test_newly_installed_fonts_share_the_letters(named, plot, system_fonts, tmp_path, caplog):
    (tmp_path / "Damaged.ttf").write_bytes(b"not a font")
    system_fonts.append(str(tmp_path / "Damaged.ttf"))
    system_fonts.append(write_font(tmp_path / "First.ttf", NAMES[0]))
    system_fonts.append(write_font(tmp_path / "Second.ttf", NAMES[1], "Medium", 500))
    assert list_warnings(lambda: save(PLOTS[plot](named))) == []
    assert caplog.messages == []


@pytest.mark.parametrize("plot", PLOTS)
def test_without_a_font_there_is_one_warning(named, plot):
    assert list_warnings(lambda: save(PLOTS[plot](named))) == ["missing-font"]


def test_a_report_and_its_figures_warn_once_in_all(table, tmp_path, capsys):
    table.to_csv(tmp_path / "data.csv", index=False)
    flags = ["--seed", "1", "--figures", "pdf", "--out", str(tmp_path)]
    assert main(["fit", str(tmp_path / "data.csv"), *flags]) == 0
    errors = capsys.readouterr().err
    assert (errors.count("[missing-font]"), errors.count("Glyph")) == (1, 0)
    assert (tmp_path / "report.html").read_text("utf-8").count("[missing-font]") == 1


@pytest.mark.parametrize(("version", "expected"), [((3, 10), ["misdrawn-script"]), ((3, 11), [])])
def test_arabic_needs_a_recent_matplotlib(data, version, expected, monkeypatch):
    res = sg.SelectiveGraphModel(data.rename(columns={"a": "نوم"})).fit(seed=1)
    monkeypatch.setattr(matplotlib, "__version_info__", version)
    assert list_warnings(res.plot_edges) == expected


def test_letters_of_the_usual_font_change_nothing(data):
    res = sg.SelectiveGraphModel(data.rename(columns={"a": "Größe", "b": "Сон"})).fit(seed=1)
    assert list_warnings(lambda: save(res.plot_network())) == []
    labels = res.plot_edges().get_yticklabels()
    assert all(label.get_fontfamily() == ["sans-serif"] for label in labels)

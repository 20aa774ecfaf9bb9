"""How often the checks of the data speak up, on the data sets of R's packages.

Besides those that `scripts/test` installs, it needs carData, HSAUR3, boot, mlbench and psychTools.
"""

import warnings
from collections import Counter
from functools import cache
from pathlib import Path

import pandas as pd

import selgraph as sg
from selgraph import r
from studies import inputs
from studies.pages import markdown

FEWEST_ROWS = 20
FEWEST_NODES = 3
# No rule was tuned on the data sets of these packages.
FRESH_PACKAGES = ["carData", "HSAUR3", "boot", "mlbench", "psychTools"]
TUNING_PACKAGES = """cluster colorspace datasets deldir dplyr fdrtool forcats ggm ggplot2 graph
    gtools htmlTable huge interp lattice latticeExtra lavaan MASS Matrix mgcv mitools nlme plyr
    psych qgraph reshape2 rpart stringr survey survival tidyr viridis xtable""".split()  # noqa: SIM905

# Model-labelled: the data sets with one row for each of many separate units, such as persons. Each
# comes with the columns that a user would leave out: ids, sums, and nominal codes.
CLEAN = {
    "datasets::LifeCycleSavings": "", "datasets::USArrests": "", "datasets::USJudgeRatings": "",
    "datasets::attitude": "", "datasets::mtcars": "", "datasets::state.x77": "",
    "datasets::swiss": "", "datasets::trees": "", "datasets::randu": "", "ggm::glucose": "",
    "ggm::marks": "", "ggm::surdata": "", "ggplot2::msleep": "awake", "lavaan::Demo.growth": "",
    "lavaan::FacialBurns": "", "lavaan::HolzingerSwineford1939": "id",
    "lavaan::PoliticalDemocracy": "", "psych::bfi": "", "psych::Garcia": "prot2",
    "psych::lsat6": "", "psych::lsat7": "", "psych::sat.act": "", "psych::Tal_Or": "",
    "qgraph::big5": "", "reshape2::tips": "", "cluster::chorSub": "", "cluster::plantTraits": "",
    "MASS::birthwt": "race low", "MASS::Cars93": "Min.Price Max.Price", "MASS::hills": "",
    "MASS::Melanoma": "status", "MASS::painters": "", "MASS::Pima.te": "", "MASS::Pima.tr2": "",
    "MASS::road": "", "MASS::survey": "", "MASS::UScereal": "", "MASS::UScrime": "",
    "MASS::VA": "", "nlme::MathAchSchool": "", "rpart::car.test.frame": "",
    "rpart::kyphosis": "", "rpart::stagec": "", "survival::gbsg": "pid", "survival::lung": "inst",
    "survival::mgus": "id", "survival::mgus2": "id", "survival::ovarian": "",
    "survival::pbc": "id status", "survival::stanford2": "id", "survival::tobin": "",
    "survival::udca": "id",

    "carData::Angell": "", "carData::Anscombe": "", "carData::Arrests": "",
    "carData::Baumann": "", "carData::BEPS": "", "carData::Chirot": "", "carData::Davis": "",
    "carData::DavisThin": "", "carData::Duncan": "", "carData::Ericksen": "",
    "carData::Freedman": "", "carData::Ginzberg": "adjsimp adjfatal adjdep",
    "carData::Highway1": "", "carData::MplsDemo": "", "carData::Mroz": "",
    "carData::Prestige": "census", "carData::Rossi": "", "carData::Salaries": "",
    "carData::SLID": "", "carData::States": "", "carData::Transact": "", "carData::UN": "",
    "carData::WeightLoss": "", "HSAUR3::bp": "", "HSAUR3::BtheB": "", "HSAUR3::CHFLS": "",
    "HSAUR3::heptathlon": "score", "HSAUR3::household": "", "HSAUR3::phosphate": "",
    "HSAUR3::planets": "", "HSAUR3::polyps3": "", "HSAUR3::skulls": "",
    "HSAUR3::USairpollution": "", "HSAUR3::USmelanoma": "", "HSAUR3::UStemp": "",
    "boot::frets": "", "boot::nodal": "", "boot::urine": "", "mlbench::Ionosphere": "",
    "mlbench::LetterRecognition": "", "mlbench::PimaIndiansDiabetes2": "", "mlbench::Vehicle": "",
    "mlbench::Zoo": "", "psychTools::ability": "", "psychTools::affect": "Film",
    "psychTools::Athenstaedt": "STUDIE Femininity Masculinity MF F5 M5 MF10",
    "psychTools::big5.100.adjectives": "id", "psychTools::blot": "", "psychTools::epi": "",
    "psychTools::epi.bfi": "", "psychTools::GERAS.items": "", "psychTools::globalWarm": "partyid",
    "psychTools::spi": "",
}  # fmt: skip


@cache
def _load_tables():
    """Return the tables that are large enough for a network, by their names."""
    listing = Path(__file__).with_name("installed_data.R").read_text("utf-8")
    tables = r.from_r(r.run(f"({listing})(packages)", packages=TUNING_PACKAGES + FRESH_PACKAGES))
    return {
        name: table
        for name, table in tables.items()
        if len(table) >= FEWEST_ROWS and len(_list_nodes(table)) >= FEWEST_NODES
    }


def _list_nodes(table, left_out=()):
    """The numeric columns that vary, and are observed in most rows."""
    numeric = table.select_dtypes(["number", "bool"])
    is_usable = (numeric.notna().mean() > 0.5) & (numeric.nunique() > 1)
    return [name for name in numeric.columns[is_usable] if name not in left_out]


def _screen(table, left_out=()):
    """Return the codes of the table's warnings, or "refused". Its other columns stay in it."""
    formula = " + ".join(f"Q({name!r})" for name in _list_nodes(table, left_out))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", sg.SelgraphWarning)
        try:
            sg.SelectiveGraphModel.from_formula(formula, table, missing="pairwise")
        except sg.InputError:
            return {"refused"}
    notes = [each.message.note for each in caught if each.category is sg.SelgraphWarning]
    return {note.code for note in notes if note.severity == "warning"}


def installed():
    tables = _load_tables()
    on_clean = {name: _screen(tables[name], left_out.split()) for name, left_out in CLEAN.items()}
    is_fresh = {name: name.partition("::")[0] in FRESH_PACKAGES for name in CLEAN}
    outcomes = {
        "Clean, tuned on": [codes for name, codes in on_clean.items() if not is_fresh[name]],
        "Clean, fresh": [codes for name, codes in on_clean.items() if is_fresh[name]],
        "All, as they come": [_screen(table) for table in tables.values()],
    }
    columns = {}
    for heading, found in outcomes.items():
        counts = Counter(code for codes in found for code in codes)
        columns[heading] = {"Data sets": len(found), "With no warning": found.count(set())} | counts
    table = pd.DataFrame(columns).fillna(0).astype(int)
    table["The clean ones that get it"] = [
        ", ".join(name.partition("::")[2] for name, codes in on_clean.items() if code in codes)
        for code in table.index
    ]
    table.loc["lopsided-columns", "The clean ones that get it"] = "Not listed"
    codes = sorted(table.index[2:], key=lambda code: (code == "refused", code))
    table = table.loc[[*table.index[:2], *codes]].rename(
        lambda row: f"`{row}`" if "-" in row else row.capitalize()
    )
    return markdown(table.reset_index(names=""))


def subsamples(runs=200):
    """Random subsets of real questionnaires, in which no note on the data is right."""
    big5 = pd.DataFrame(r.from_r(r.run("data(big5, package = 'qgraph'); big5")))
    pools = {
        "bfi, 25 items with their missing values": (inputs.bfi_with_gaps(), [100, 300, 1000]),
        "PTSD, 20 symptoms": (inputs.ptsd(), [60, 150]),
        "NEO, the first 60 items": (big5.iloc[:, :60], [100, 300]),
    }
    rows = []
    for name, (pool, sizes) in pools.items():
        for size in sizes:
            found = [_screen(pool.sample(size, random_state=1000 + run)) for run in range(runs)]
            counts = Counter(code for codes in found for code in codes)
            listed = ", ".join(f"`{code}` {count}" for code, count in counts.most_common())
            share = 1 - found.count(set()) / runs
            rows.append(
                {"Data": name, "n": size, "With a warning": f"{share:.1%}", "Which": listed}
            )
    return markdown(pd.DataFrame(rows))

"""Coverage on ordinal, incomplete and clustered data, beside what ignoring that would cover."""

from functools import cache

import numpy as np
import pandas as pd
from scipy import special

import selgraph as sg
from selgraph import simulate
from studies import doubted, inputs, true_network
from studies.collecting import (
    Collected,
    Collection,
    at_random,
    given_first_three,
    in_three_columns,
    resample,
    skewed,
    symmetric,
    three_forms,
    with_shares,
)
from studies.coverage import DEFAULT, HEADINGS, MOST_FALSE_FITS, MOST_IN_A_TAIL, bounds
from studies.pages import markdown, rate
from studies.runs import SEED, study

RUNS, OTHER_RUNS = 500, 100
TARGETS = ["pcor", "pcor_strongest", "NS_hub", "EI_hub"]
POLYCHORIC, DROP = {"correlation": "polychoric"}, {"missing": "drop"}
SPEARMAN = {"correlation": "spearman"}
PAIRWISE, FIML, CLUSTERS = {"missing": "pairwise"}, {"missing": "fiml"}, {"clusters": True}

ORDINAL = {
    f"{count}, {shape.__name__}": (Collection(POLYCHORIC, [shape(count)]), sizes)
    for count, sizes in {2: [150, 5000], 3: [150, 1000], 5: [150, 5000], 7: [150, 1000]}.items()
    for shape in (symmetric, skewed)
}
INCOMPLETE = {
    "10%, pairwise": (Collection(PAIRWISE, gaps=at_random(0.1)), [150, 1000]),
    "10%, fiml": (Collection(FIML, gaps=at_random(0.1)), [150, 1000]),
    "30%, pairwise": (Collection(PAIRWISE, gaps=at_random(0.3)), [150, 5000]),
    "30%, fiml": (Collection(FIML, gaps=at_random(0.3)), [150, 5000]),
    "70% of three, pairwise": (Collection(PAIRWISE, gaps=in_three_columns), [1000]),
    "at random, fiml": (Collection(FIML, gaps=given_first_three), [150, 5000]),
    "planned, pairwise": (Collection(PAIRWISE, gaps=three_forms), [150, 1000]),
    "planned, fiml": (Collection(FIML, gaps=three_forms), [150, 1000]),
}
CLUSTERED = {
    "30 clusters": (Collection(CLUSTERS, n_clusters=30), [150, 1000, 5000]),
    "200 clusters": (Collection(CLUSTERS, n_clusters=200), [600, 5000]),
}
_MIXED_CUTS = [skewed(2), symmetric(5), None, None]
_EVERYTHING = Collection(POLYCHORIC | PAIRWISE | CLUSTERS, [skewed(5)], at_random(0.1), 60)
COMBINED = {
    "log-normal, Spearman": (Collection(SPEARMAN, is_log_normal=True), [300]),
    "ordinal, gaps, clusters": (_EVERYTHING, [1000]),
    "mixed, gaps, covariates": (
        Collection(POLYCHORIC | PAIRWISE, _MIXED_CUTS, at_random(0.1), has_covariates=True),
        [400],
    ),
    "fiml, clusters, covariates": (
        Collection(FIML | CLUSTERS, gaps=given_first_three, n_clusters=60, has_covariates=True),
        [1000],
    ),
}
REAL = {
    "bfi, polychoric and pairwise": (Collection(POLYCHORIC | PAIRWISE), [500]),
    "bfi, fiml": (Collection(FIML), [500]),
}
WITHOUT_EDGES = {
    "2, skewed": (Collection(POLYCHORIC, [skewed(2)]), 150),
    "2, with 2% in one": (Collection(POLYCHORIC, [(special.ndtri(0.98),)]), 1000),
    "70% of three, pairwise": (Collection(PAIRWISE, gaps=in_three_columns), 1000),
    "planned, fiml": (Collection(FIML, gaps=three_forms), 600),
    "30 clusters": (Collection(CLUSTERS, n_clusters=30), 1000),
}
_SYMPTOM = with_shares(0.6, 0.24, 0.1)
_SYMPTOMS = Collection(POLYCHORIC, [_SYMPTOM] * 9 + [with_shares(0.1)] * 3, is_mirrored=False)
_RARER = Collection(POLYCHORIC, [with_shares(0.7, 0.2), with_shares(0.95), skewed(5)])
_RARE_AND_MIXED = Collection(
    POLYCHORIC | PAIRWISE,
    [_SYMPTOM, None, _SYMPTOM, with_shares(0.05)],
    at_random(0.1),
    has_covariates=True,
)
_COUNT_POOL_ROWS = 200_000
_LOG_MEANS, _LOG_DEVIATION = [-1.0, 0.5, 2.0], 1.5
_NO_RATE = (np.nan, np.nan)
_OF_A_MATRIX = {"default": {"cov_type": "nonrobust"}}
METHODS = {method: {"method": method} for method in ("fission", "split")}


@cache
def _wheel():
    """A hub with 8 edges of 0.16, and a ring of 11 nodes with edges of 0.3, 0.15 and -0.15."""
    upper = np.zeros((12, 12))
    upper[0, 1:9] = 0.16
    upper[np.arange(1, 12), np.roll(np.arange(1, 12), -1)] = np.resize([0.3, 0.15, -0.15], 11)
    return simulate.from_correlation(np.linalg.inv(np.eye(12) - upper - upper.T))


def _simulated(how, _options):
    return Collected(_wheel().cov, _collection=how)


def _resampled_bfi(how, options):
    """The population is all 2,800 rows, so its matrix is theirs."""
    rows = inputs.bfi_with_gaps()
    corr = sg.SelectiveGraphModel(rows, **options).corr
    return Collected(corr, _pool=rows.to_numpy(), _collection=how)


def _table(cases, population=_simulated, runs=RUNS, settings=DEFAULT):
    rows = []
    for name, (how, sizes) in cases.items():
        plain, their_settings = how.ignoring(**DROP), settings
        if how.gaps is three_forms:  # no row is complete
            plain, their_settings = how.ignoring(as_matrix=True), _OF_A_MATRIX
        ours = study(name, sizes, settings, runs, TARGETS, population(how, how.options))
        ignored = population(plain, how.options)
        others = study(f"{name} ignored", sizes, their_settings, OTHER_RUNS, TARGETS[:2], ignored)
        others = others.groupby(["setting", "nobs"])
        for (setting, nobs), cell in ours.groupby(["setting", "nobs"], sort=False):
            row = {"Data": name if settings is DEFAULT else f'`"{setting}"`', "n": nobs}
            other = others.get_group((setting, nobs)).set_index("target")
            rows.append(row | _ours(cell.set_index("target")) | _ignoring(other))
    return markdown(pd.DataFrame(rows))


def _ours(cell):
    rates = {
        HEADINGS.get(target, target): rate(row["coverage"], row["coverage_se"], *bounds(target))
        for target, row in cell.iterrows()
    }
    edges = cell.loc["pcor"]
    worse = max(edges["too_low"], edges["too_high"])
    return rates | {
        "Worse tail": f"{worse:.3f}",
        "Length": f"{edges['length']:.2f}",
        "Failed": str(edges["failed"] or ""),
    }


def _ignoring(cell):
    edges, strongest = cell.loc["pcor"], cell.loc["pcor_strongest"]
    if edges["failed"] > edges["runs"] / 2:
        return {"Ignored: edges": f"{edges['failed'] / edges['runs']:.0%} fail"}
    return {
        "Ignored: edges": f"{edges['coverage']:.2f}",
        "strongest": f"{strongest['coverage']:.2f}",
        "length": f"{edges['length']:.2f}",
    }


def ordinal():
    return _table(ORDINAL)


def incomplete():
    return _table(INCOMPLETE)


def clustered():
    return _table(CLUSTERED, runs=2 * RUNS)


def combined():
    return _table(COMBINED)


def real_rows():
    return _table(REAL, _resampled_bfi, runs=300)


def no_edges():
    rows, empty = [], simulate.from_correlation(np.eye(12)).cov
    for name, (how, nobs) in WITHOUT_EDGES.items():
        population = Collected(empty, _collection=how)
        found = study(f"{name} no edges", nobs, DEFAULT, RUNS, "pcor", population).iloc[0]
        edges = rate(found["coverage"], found["coverage_se"], *bounds("pcor"))
        holm = rate(found["any_null_holm"], found["any_null_holm_se"], most=MOST_FALSE_FITS)
        rows.append({"Data": name, "n": nobs, "Edges": edges, 'False fits, `"holm"`': holm})
    return markdown(pd.DataFrame(rows))


def other_methods():
    return _table({"ordinal, gaps, clusters": (_EVERYTHING, [1000])}, runs=300, settings=METHODS)


def sparse_tables():
    equal = simulate.from_correlation(0.4 + 0.6 * np.eye(12)).cov
    empty = simulate.from_correlation(np.eye(12)).cov
    ptsd = inputs.ptsd().iloc[:, ::2]
    rare_symptoms = {name: ptsd[name] >= 3 for name in ("B3", "B5", "E1")}
    bfi = inputs.bfi().iloc[:, :10]
    rare_answers = {name: bfi[name] >= 3 for name in ("A2", "A4", "C1")}
    cases = [
        ("all 0.4, symptoms", Collected(equal, _collection=_SYMPTOMS), [100, 200, 500]),
        ("wheel, rarer", Collected(_wheel().cov, _collection=_RARER), [300]),
        ("wheel, mixed", Collected(_wheel().cov, _collection=_RARE_AND_MIXED), [250]),
        ("no edges, rarer", Collected(empty, _collection=_RARER), [150]),
        ("PTSD rows", resample(ptsd.assign(**rare_symptoms), POLYCHORIC), [80]),
        ("bfi rows", resample(bfi.assign(**rare_answers), POLYCHORIC), [100]),
    ]
    return _tabulate_doubted(cases, "empty-cell", runs=300)


def skewed_counts():
    rng = np.random.default_rng(SEED)
    latent = _wheel()._draw(_COUNT_POOL_ROWS, rng)
    means = np.exp(np.resize(_LOG_MEANS, latent.shape[1]) + _LOG_DEVIATION * latent)
    counts = pd.DataFrame(rng.poisson(means), columns=_wheel().cov.columns)
    sizes = [60, 150, 1000]
    cases = [
        ("counts", resample(counts, {}), sizes),
        ("log(1 + x)", resample(np.log1p(counts), {}), sizes),
        ("Spearman", resample(counts, SPEARMAN), sizes),
    ]
    return _tabulate_doubted(cases, "lopsided-columns", runs=300)


def _tabulate_doubted(cases, code, runs):
    """A row for each case, size and method. `code` is that of the note which such data get."""
    rows = []
    for name, truth, sizes in cases:
        for nobs in sizes:
            found = true_network.measure(f"doubted {name}", doubted.score, truth, nobs, runs)
            for method in doubted.METHODS:
                rates = {
                    key.removeprefix(f"{method} "): value
                    for key, value in found.items()
                    if key.startswith(method)
                }
                n_fitted = (runs - found["failed"]) * (1 - rates["failed"][0])
                row = {"Data": name, "n": nobs, "Method": method}
                row["Failed"] = f"{1 - n_fitted / runs:.0%}"
                if n_fitted > 0:
                    row |= _list_doubted_columns(rates, code)
                rows.append(row)
    table = pd.DataFrame(rows).fillna("")
    return markdown(table.loc[:, (table != "").any()])


def _list_doubted_columns(rates, code):
    def show(name, *limits, **named_limits):
        return rate(*rates.get(name, _NO_RATE), *limits, **named_limits)

    return {
        "Noted": f"{rates[code][0]:.0%}",
        "Edges": show("edges", *bounds("pcor")),
        "Ten strongest": show("strongest", *bounds("pcor_strongest")),
        "NS_hub": show("NS_hub", *bounds("NS_hub")),
        "EI_hub": show("EI_hub", *bounds("EI_hub")),
        "Too low": show("too low", most=MOST_IN_A_TAIL),
        "Too high": show("too high", most=MOST_IN_A_TAIL),
        "Length": f"{rates.get('length', _NO_RATE)[0]:.2f}",
        "Filled pairs": show("filled", least=0.93),
        "Out of range": f"{rates['estimate-out-of-range'][0]:.0%}",
        "Those edges": show("out of range", least=0.93),
        "False fits": show("false fit", most=MOST_FALSE_FITS),
    }

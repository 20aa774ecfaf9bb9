"""Surveys of a known population: simulated ones, and samples from real finite populations."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np
import pandas as pd
from scipy import special, stats

import selgraph as sg
from studies import inputs
from studies.processes import observe

_SHARE_OF_MINORITY = 0.2
_STRATUM_VARIANCE = 0.05
_SCHOOL_COLUMNS = [
    "api00", "meals", "ell", "not.hsg", "some.col", "col.grad", "grad.sch", "full", "emer",
    "mobility",
]  # fmt: skip


@dataclass(frozen=True, kw_only=True)
class SimulatedSurvey:
    """Strata and units have means of their own, and a minority is sampled as often as the rest.

    The minority's covariance differs, and the units' vary as those of `likeness` rows would. Both
    leave the population's as it was. `weight_spread` adds unrelated variation to the log weights.
    """

    n_strata: int
    units_per_stratum: int
    unit_size: int
    icc: float = 0.1
    likeness: float = np.inf
    weight_spread: float = 0.3
    share_in_subgroup: float = 1.0
    share_missing: float = 0.0
    options: dict = field(default_factory=dict)

    def draw_table(self, cov, rng):
        width = len(cov)
        n_units = self.n_strata * self.units_per_stratum
        units = np.repeat(np.arange(n_units), self.unit_size)
        strata = units // self.units_per_stratum
        is_minority = rng.random(len(units)) < 0.5

        rows = rng.standard_normal((len(units), width))
        if self.options.get("correlation") is None:  # latent variables must stay Gaussian
            tilt = np.where(is_minority, 0.4, -0.4 * _SHARE_OF_MINORITY / (1 - _SHARE_OF_MINORITY))
            rows[:, 1::2] = (
                tilt[:, None] * rows[:, :-1:2] + np.sqrt(1 - tilt**2)[:, None] * rows[:, 1::2]
            )
        if np.isfinite(self.likeness):
            covs = stats.wishart.rvs(self.likeness, np.eye(width) / self.likeness, n_units, rng)
            rows = np.einsum("hij,hj->hi", np.linalg.cholesky(covs)[units], rows)
        of_units = rng.standard_normal((n_units, width))[units]
        rows = np.sqrt(1 - self.icc) * rows + np.sqrt(self.icc) * of_units
        if self.n_strata > width:
            of_strata = _whiten(np.random.default_rng(0).standard_normal((self.n_strata, width)))
            rows = (
                np.sqrt(1 - _STRATUM_VARIANCE) * rows
                + np.sqrt(_STRATUM_VARIANCE) * of_strata[strata]
            )

        rows = rows @ np.linalg.cholesky(cov).T
        columns = observe(rows, self.options.get("correlation"), self.share_missing, rng)
        weights = np.where(is_minority, _SHARE_OF_MINORITY, 1 - _SHARE_OF_MINORITY)
        weights *= rng.lognormal(0, self.weight_spread, len(units))
        return pd.DataFrame(columns).assign(weight=weights, stratum=strata, unit=units)

    def build_model(self, cov, rng, *, has_design=True):
        table = self.draw_table(cov, rng)
        subset = rng.random(len(table)) < self.share_in_subgroup
        return self.model_table(table, len(cov), has_design=has_design, subset=subset)

    def model_table(self, table, n_nodes, *, has_design=True, **options):
        design = sg.Survey("weight", strata="stratum", psu="unit") if has_design else None
        formula = " + ".join(f"x{place + 1}" for place in range(n_nodes))
        model = sg.SelectiveGroupModel if "groups" in options else sg.SelectiveGraphModel
        return model.from_formula(formula, table, design=design, **self.options, **options)


def _whiten(rows):
    centred = rows - rows.mean(axis=0)
    return centred @ np.linalg.inv(np.linalg.cholesky(centred.T @ centred / len(rows))).T


@dataclass(frozen=True)
class ExtremeAnswerers:
    """Rows of bfi, drawn with replacement and more often the more neurotic they are."""

    nobs: int

    @property
    def population(self):
        return _load_bfi()

    def build_model(self, cov, rng, *, has_design=True):
        scores = stats.zscore(self.population.filter(like="N").sum(axis=1).to_numpy())
        chances = 0.15 + special.expit(2 * scores - 1)
        rows = rng.choice(len(scores), size=self.nobs, p=chances / chances.sum())
        design = sg.Survey(1 / chances[rows]) if has_design else None
        return sg.SelectiveGraphModel(self.population.to_numpy()[rows], design=design)


@dataclass(frozen=True)
class Districts:
    """School districts, drawn with replacement in proportion to size, with up to 8 schools each."""

    n_districts: int

    @property
    def population(self):
        return _load_schools()[_SCHOOL_COLUMNS]

    def build_model(self, cov, rng, *, has_design=True):
        districts = _load_schools()["dnum"].to_numpy()
        chosen = districts[rng.integers(len(districts), size=self.n_districts)]
        parts = [rng.permutation(np.flatnonzero(districts == district))[:8] for district in chosen]
        sizes = np.array([len(part) for part in parts])
        units = np.repeat(np.arange(len(parts)), sizes)
        design = sg.Survey(1 / sizes[units], psu=units) if has_design else None
        return sg.SelectiveGraphModel(
            self.population.to_numpy()[np.concatenate(parts)], design=design
        )


_load_bfi = cache(inputs.bfi)


@cache
def _load_schools():
    return inputs.schools()[[*_SCHOOL_COLUMNS, "dnum"]].dropna().astype(float)

"""Selection alone, against other solvers of the same problem."""

import time
import warnings
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from sklearn.covariance import graphical_lasso

import selgraph as sg
from benchmarks.timing import format_seconds, time_median
from selgraph import r
from selgraph._selection.noise import Noise
from selgraph._selection.solver import Penalty, kkt_residual, solve
from studies import inputs
from studies.pages import markdown

ACCURACY = 1e-6  # the KKT residual that glasso has to reach
GLASSO_THRESHOLDS = 10.0 ** -np.arange(4, 12)
# Forked, so that a solver that never ends can be stopped. The clock runs inside the child.
R_SOLVER = """
solver <- list(
  glasso = function() glasso::glasso(target, lam, thr = threshold)$wi,
  huge = function() huge::huge.glasso(target, lambda = lam, verbose = FALSE)$icov[[1]]
)[[package]]
loadNamespace(package)
job <- parallel::mcparallel({
  times <- numeric()
  while (length(times) < 101 && sum(times) < 5) {
    start <- Sys.time()
    found <- as.matrix(solver())
    times <- c(times, as.numeric(Sys.time() - start, units = "secs"))
  }
  list(seconds = median(times), precision = unname(found))
})
found <- parallel::mccollect(job, wait = FALSE, timeout = 60)[[1]]
if (is.null(found)) tools::pskill(job$pid, tools::SIGKILL)
if (is.list(found)) found else list(failure = if (is.null(found)) "no answer in 60 s" else "error")
"""


# A solver's "seconds" and "precision", or else its "failure", as R_SOLVER returns them.
Outcome = dict[str, Any]


@dataclass(frozen=True)
class _Problem:
    """The graphical lasso of a `target` matrix, with the same `lam` on every entry."""

    target: np.ndarray
    lam: float
    penalty: Penalty

    @classmethod
    def of(cls, data: pd.DataFrame) -> "_Problem":
        """The data's correlations with noise added, at the penalty √(log p / n)."""
        n_rows, n_nodes = data.shape
        lam = np.sqrt(np.log(n_nodes) / n_rows)
        target = Noise.draw(0.5, n_nodes, 1).perturb(data.corr().to_numpy(), n_rows)
        return cls(target, lam, Penalty.of(lam, 1, n_nodes, True))

    def residual(self, precision: np.ndarray) -> float:
        """How far a solution is from optimal. Other solvers' need not be symmetric."""
        return kkt_residual(self.target, self.penalty, (precision + precision.T) / 2)


def table() -> str:
    data_sets = {
        "bfi, 2436 x 25": inputs.bfi(),
        "islands, 60 x 70": sg.simulate.islands(seed=1).sample(60, seed=1),
        "AOMIC, 226 x 68": sg.datasets.load_aomic().data,
        "stocks, 1257 x 452": inputs.stock_returns(),
    }
    rows = []
    for name, data in data_sets.items():
        rows.append({"Data": name, **_compare_solvers(_Problem.of(data))})
    return markdown(pd.DataFrame(rows))


def _compare_solvers(problem: _Problem) -> dict[str, str]:
    """One row's cells. selgraph has to be as accurate as glasso turned out to be."""
    glasso = _solve_with_glasso(problem)
    repeats = 101 if glasso["seconds"] < 0.05 else 7  # as on R's side: a millisecond is noisy
    ours = _solve_with_selgraph(problem, problem.residual(glasso["precision"]), repeats)
    return {
        "selgraph": _format_outcome(problem, ours),
        "glasso": _format_outcome(problem, glasso),
        "Speed-up (target 2.5)": f"{glasso['seconds'] / ours['seconds']:.1f}",
        "huge": _format_outcome(problem, _solve_in_r(problem, "huge")),
        "scikit-learn": _format_outcome(problem, _solve_with_scikit_learn(problem)),
    }


def _format_outcome(problem: _Problem, outcome: Outcome) -> str:
    if "failure" in outcome:
        return f"fails: {outcome['failure']}"
    residual = problem.residual(outcome["precision"])
    return f"{format_seconds(outcome['seconds'])} ({residual:.0e})"


def _solve_with_selgraph(problem: _Problem, tolerance: float, repeats: int) -> Outcome:
    run = partial(solve, problem.target, problem.penalty, tolerance)
    return {"precision": run().precision, "seconds": time_median(run, repeats)}


def _solve_with_glasso(problem: _Problem) -> Outcome:
    """At the loosest threshold that reaches ACCURACY, or else at the tightest."""
    for threshold in GLASSO_THRESHOLDS:
        outcome = _solve_in_r(problem, "glasso", threshold)
        if problem.residual(outcome["precision"]) <= ACCURACY:
            break
    return outcome


def _solve_in_r(problem: _Problem, package: str, threshold: float = 0) -> Outcome:
    outcome = r.run(
        R_SOLVER, package=package, target=problem.target, lam=problem.lam, threshold=threshold
    )
    return r.from_r(outcome)


def _solve_with_scikit_learn(problem: _Problem) -> Outcome:
    try:
        with warnings.catch_warnings(action="ignore"):
            start = time.perf_counter()
            # It leaves the diagonal unpenalised, so the penalty is added to the input.
            shifted = problem.target + problem.lam * np.eye(len(problem.target))
            _, precision = graphical_lasso(shifted, problem.lam, tol=1e-6, enet_tol=1e-8)
            seconds = time.perf_counter() - start
    except FloatingPointError:
        return {"failure": "not positive definite"}
    return {"precision": precision, "seconds": seconds}

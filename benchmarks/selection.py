"""Selection alone, against other solvers of the same problem."""

import warnings

import numpy as np
import pandas as pd
from sklearn.covariance import graphical_lasso

import selgraph as sg
from benchmarks.timing import once, seconds, show
from selgraph import r
from selgraph._selection.noise import Noise
from selgraph._selection.solver import Penalty, kkt_residual, solve
from studies import inputs
from studies.pages import markdown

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


def table():
    data = {
        "bfi, 2436 x 25": inputs.bfi(),
        "islands, 60 x 70": sg.simulate.islands(seed=1).sample(60, seed=1),
        "AOMIC, 226 x 68": sg.datasets.load_aomic().data,
        "stocks, 1257 x 452": inputs.stock_returns(),
    }
    return markdown(pd.DataFrame([{"Data": name, **_row(rows)} for name, rows in data.items()]))


def _row(data):
    (n, p), lam = data.shape, np.sqrt(np.log(data.shape[1]) / len(data))
    target = Noise.draw(0.5, p, 1).perturb(data.corr().to_numpy(), n)
    penalty = Penalty.of(lam, 1, p, True)

    def residual(precision):
        return kkt_residual(target, penalty, (precision + precision.T) / 2)

    def in_r(package, threshold=0):
        return r.from_r(
            r.run(R_SOLVER, package=package, target=target, lam=lam, threshold=threshold)
        )

    def cell(found):
        if "failure" in found:
            return f"fails: {found['failure']}"
        return f"{show(found['seconds'])} ({residual(found['precision']):.0e})"

    # The loosest threshold at which glasso reaches 1e-6; then we must reach what it reached.
    for threshold in 10.0 ** -np.arange(4, 12):
        glasso = in_r("glasso", threshold)
        if (reached := residual(glasso["precision"])) <= 1e-6:
            break
    ours = {"precision": solve(target, penalty, reached).precision}
    repeats = 101 if glasso["seconds"] < 0.05 else 7  # as on R's side: a millisecond is noisy
    ours["seconds"] = seconds(lambda: solve(target, penalty, reached), repeats)
    return {
        "selgraph": cell(ours),
        "glasso": cell(glasso),
        "Speed-up (target 2.5)": f"{glasso['seconds'] / ours['seconds']:.1f}",
        "huge": cell(in_r("huge")),
        "scikit-learn": cell(_scikit_learn(target, lam)),
    }


def _scikit_learn(target, lam):
    found = {}

    def work():  # it leaves the diagonal unpenalised, so the penalty is added to the input
        shifted = target + lam * np.eye(len(target))
        found["precision"] = graphical_lasso(shifted, lam, tol=1e-6, enet_tol=1e-8)[1]

    try:
        with warnings.catch_warnings(action="ignore"):
            found["seconds"] = once(work)
    except FloatingPointError:
        return {"failure": "not positive definite"}
    return found

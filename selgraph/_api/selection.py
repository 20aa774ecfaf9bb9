"""What the graphical lasso did, as users see it."""

from dataclasses import dataclass

import pandas as pd

from selgraph._common.types import Floats


@dataclass(frozen=True)
class Selection:
    """What the graphical lasso did when it selected the edges. It is the results' `selection`.

    Attributes
    ----------
    precision : DataFrame
        The lasso's own precision matrix, nodes by nodes. Its entries that are not 0 are the
        selected edges. The penalty shrinks them, and any added noise moves them, so do not report
        them as estimates: use the results' `edges()`.
    lam : float or ndarray
        The penalty λ that was used: one number, or a matrix if you gave one.
    omega : ndarray or None
        The noise ω that was added before the selection, in the form that `fit` takes. It is None
        for a method that adds no noise.
    seed : int
        The seed of the fit, also if it was drawn for you. Pass it to `fit` to repeat the fit.
    kkt_residual : float
        How far the solution is from meeting the lasso's optimality (Karush-Kuhn-Tucker) conditions.
        It is near 0 if the lasso converged.

    Examples
    --------
    >>> import selgraph as sg
    >>> data = sg.simulate.chain(5, seed=1).sample(500, seed=1)
    >>> res = sg.SelectiveGraphModel(data).fit(seed=1)
    >>> res.selection.seed
    1
    >>> round(res.selection.lam, 3)
    0.057
    """

    precision: pd.DataFrame
    lam: float | Floats
    omega: Floats | None
    seed: int
    kkt_residual: float

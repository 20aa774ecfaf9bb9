"""The penalties and the noise under which estimators are compared with their transcriptions."""

import numpy as np

N_NODES = 8
N_ENTRIES = N_NODES * (N_NODES + 1) // 2

_rng = np.random.default_rng(0)
_root = _rng.normal(size=(N_ENTRIES, 60))
_weights = _rng.uniform(0.02, 0.1, (N_NODES, N_NODES))

# A covariance of the added noise under which all its entries are correlated.
FULL_OMEGA = 0.1 * np.eye(N_ENTRIES) + _root @ _root.T / 300
PENALTIES = {
    "lasso": {},
    "elastic net": {"l1_ratio": 0.5},
    "free diagonal": {"penalize_diagonal": False, "l1_ratio": 0.7},
    "matrix": {"lam": _weights + _weights.T, "l1_ratio": 0.8},
}

"""The penalties and the noise under which estimators are compared with their transcriptions."""

import numpy as np

_rng = np.random.default_rng(0)
_root, _weights = _rng.normal(size=(36, 60)), _rng.uniform(0.02, 0.1, (8, 8))
FULL_OMEGA = 0.1 * np.eye(36) + _root @ _root.T / 300
PENALTIES = {
    "lasso": {},
    "elastic net": {"l1_ratio": 0.5},
    "free diagonal": {"penalize_diagonal": False, "l1_ratio": 0.7},
    "matrix": {"lam": _weights + _weights.T, "l1_ratio": 0.8},
}

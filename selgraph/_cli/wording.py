"""The command line's flags, for Python's arguments in messages."""

import re

from selgraph._common.dialect import ARGUMENTS, Dialect


def _flag(name: str, value: str | None) -> str:
    flag = name.replace("_", "-")
    if value == "False":
        return f"--no-{flag}"
    if value is None or value == "True":
        return f"--{flag}"
    is_word = re.fullmatch(r"'\w[\w-]*'", value)
    return f"--{flag} {value[1:-1] if is_word else value}"


_NO_WORDS = [name for name in ARGUMENTS if "_" in name or name in ("lam", "nobs")]
_PHRASES = {
    **{name: _flag(name, None) for name in _NO_WORDS},
    "from_covariance(cov, nobs)": "--nobs N",
    "make it a covariate with from_formula": "make it a covariate in --formula",
    "drop it,": "leave it out with --drop,",
    "read_freesurfer": "--freesurfer",
    "Leave standardize at its default": "Leave out --no-standardize",
    "For one network, use SelectiveGraphModel": "For one network, leave out --groups",
    "ordinal=['a', 'b']": "--ordinal a b",
    "edges(adjust='holm') or centrality(adjust='holm')": "--adjust holm",
    "edges(adjust=...)": "with --out, --adjust",
    "edges(adjust='max-t')": "--adjust max-t",
    "see edges()": "see --out",
}
with_flags = Dialect(_PHRASES, _flag)

"""Messages name Python's arguments. Here they get the command line's flags instead."""

import re

_FLAGS = (
    "index", "header", "skip", "na_values", "sep", "decimal", "encoding", "sheet", "transpose",
    "value_labels", "correlation", "ordinal", "missing", "clusters", "groups", "paired",
    "standardize", "communities", "method", "lam", "l1_ratio", "randomization", "cov_type",
    "penalize_diagonal", "offset", "split", "seed", "omega", "alpha", "weights", "adjust", "n_perm",
    "nobs", "nodes",
)  # fmt: skip
_NO_WORDS = [flag for flag in _FLAGS if "_" in flag or flag in ("lam", "nobs")]
_CALLS = {
    "from_covariance(cov, nobs)": "--nobs N",
    "make it a covariate with from_formula": "make it a covariate in --formula",
    "drop it,": "leave it out with --drop,",
    "read_freesurfer": "--freesurfer",
    "Leave standardize at its default": "Leave out --no-standardize",
    "For one network, use SelectiveGraphModel": "For one network, leave out --groups",
    "ordinal=['a', 'b']": "--ordinal a b",
    "edges(adjust='holm') or centrality(adjust='holm')": "--adjust holm",
}
_TOKEN = re.compile(
    "|".join(
        [
            r"""(?<!\w)(?:'(?:[^'\\\n]|\\.)*'|"(?:[^"\\\n]|\\.)*")""",  # users' text stays as it is
            r"\n    .*",  # and so does a line that quotes it
            f"(?P<call>{'|'.join(map(re.escape, _CALLS))})",
            rf"(?<![\w/.-])(?P<name>{'|'.join(_FLAGS)})=(?P<value>'[^']*'|\w+(?:\.[0-9]+)?)?",
            rf"(?<![\w/.-])(?P<bare>{'|'.join(_NO_WORDS)})(?![\w/-]|\.\w)",
        ]
    )
)


def with_flags(message: str) -> str:
    return _TOKEN.sub(_reworded, message)


def _reworded(token: re.Match[str]) -> str:
    if token["call"]:
        return _CALLS[token["call"]]
    if not (name := token["name"] or token["bare"]):
        return token[0]
    flag, value = name.replace("_", "-"), token["value"]
    if value == "False":
        return f"--no-{flag}"
    if value in (None, "True"):
        return f"--{flag}"
    is_word = re.fullmatch(r"'\w[\w-]*'", value)
    return f"--{flag} {value[1:-1] if is_word else value}"

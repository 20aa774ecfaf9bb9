"""Respells messages for the command line: its flags take the place of Python's arguments."""

import re

from selgraph._common.dialect import ARGUMENTS, Dialect

_QUOTED_WORD = re.compile(r"'(?P<word>\w[\w-]*)'")
# Each key must occur in a message as it stands here. A test checks that.
_PHRASES = {
    "from_covariance(cov, nobs)": "--nobs N",
    "make it a covariate with from_formula": "make it a covariate in --formula",
    "drop it,": "leave it out with --drop,",
    "Keep only the rows": "Pass --rows",
    "read_freesurfer": "--freesurfer",
    "Leave standardize at its default": "Leave out --no-standardize",
    "For one network, use SelectiveGraphModel": "For one network, leave out --groups",
    "use SelectiveGroupModel": "use --groups",
    "In Python, run": "In Python, open the results.selgraph of --out as res, and run",
    "ordinal=['a', 'b']": "--ordinal a b",
    "edges(adjust='holm') or centrality(adjust='holm')": "--adjust holm",
    "edges(adjust=...)": "--adjust with --out",
    "edges(adjust='max-t')": "--adjust max-t with --out",
    "Run check_calibration()": "In Python or R, run check_calibration()",
    "invariance_test()": "the permutation tests",
    "when you build the model": "FILE",
    "or 'pairwise'": "or --missing pairwise",
    "or 'fdr_bh'": "or fdr_bh",
    "in a formula instead": "in --formula instead",
    "see edges()": "see --out",
    "which edges() lists": "which the edges.csv of --out lists",
    "edges(top=10)": "--top 10",
    "pairs()": "the pairs.csv of --out",
    "case_drop": "--case-drop",
    "Use runs=1000": "Use --case-drop 1000",
    "t_test() gives": "--test gives",
    "design=TimeSeries()": "--design time-series",
    "design=Panel(person)": "--design panel --person COLUMN",
    "use Panel": "use --design panel",
    "with TimeSeries": "with --design time-series",
    "use subset=": "choose it with --rows",
    "leave lags at 0": "leave out --lags",
    "with lags": "with --lags",
    "With lags, time must": "With --lags, --time must",
    "Make time count": "Make --time count",
    "Convert time to numbers, dates or ordered categories": (
        "Give --time numbers, or dates such as 2024-03-01T09:30"
    ),
    "name those as blocks": "name their column in --blocks",
    "as a panel's person, or as a survey's psu": "as a panel's --person, or as a survey's --psu",
    "share their psu": "share their --psu",
    "Leave out paired": "Leave out --paired",
    "Check strata and psu": "Check --strata and --psu",
    "Give fpc": "Give --fpc",
    "Leave out fpc": "Leave out --fpc",
    "By fpc": "By --fpc",
}


def spell_flag(name: str, value: str | None = None) -> str:
    """Write Python's `name=value` as a flag. A message may name an argument without a value."""
    flag = name.replace("_", "-")
    if value == "False":
        return f"--no-{flag}"
    if value is None or value == "True":
        return f"--{flag}"
    quoted = _QUOTED_WORD.fullmatch(value)
    if quoted:  # a shell needs no quotes around a plain word
        return f"--{flag} {quoted['word']}"
    return f"--{flag} {value}"


def _is_english_word(name: str) -> bool:
    return "_" not in name and name not in ("lam", "nobs")


# A name that is no English word can only mean the argument, even if no "=" follows it.
_BARE_NAMES = {name: spell_flag(name) for name in ARGUMENTS if not _is_english_word(name)}

with_flags = Dialect(_BARE_NAMES | _PHRASES, spell_flag)

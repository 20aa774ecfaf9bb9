"""Tells the samples of a table with variables in rows from the columns that describe those rows."""

import re

import numpy as np
import pandas as pd

from selgraph._common.errors import quote_list
from selgraph._common.types import Bools, Floats
from selgraph._data.provenance import Log

# These match a name in lower case, without its spaces and punctuation.
_FEATURE = "(gene|transcript|tx|exon|exonic|feature|probe|protein|peptide|sequence|seq|cds|peak)?"
_ANNOTATIONS = (
    # A place in the genome
    rf"{_FEATURE}(chr|chrom|chromosome)?(start|end|stop)(pos|position)?(bp)?",
    r"chr|chrom|chromosome(name)?|seqnames?|strand|pos|position|locus",
    rf"(eff|effective|mean|median)?{_FEATURE}(length|len|width)(bp|kb)?",
    rf"(percent|percentage|pct)?{_FEATURE}gc(content|percent|pct|fraction)?",
    # Names and ids
    r"(ncbi)?entrez(gene)?(id)?|(ncbi)?(gene|probe|probeset|transcript|tax|taxonomy|hgnc)ids?",
    r"(gene|hgnc)?(symbol|name|description|biotype)s?|pubchem(id|cid)?|taxonomy",
    # Mass spectrometry
    r"(row|average|precursor)?(mz|rt|retentiontime|retentionindex)(min|max|med|minutes|s|sec)?",
    r"(exact|neutral|monoisotopic)?mass(da)?|mol(ecular)?weight(kda)?|mwkda|charge|npeaks",
    r"(razor)?(unique)?peptides|(unique)?sequencecoverage",
    # A summary of the samples
    r"(row|grand)?(mean|average|avg|median|min(imum)?|max(imum)?|sum|total)",
    r"(row)?(sd|std|stdev|stddev|standarddeviation|var|variance)",
    # The results of a test of differential expression
    r"basemean[ab]?|aveexpr|logcpm|(log2?)?(fc|foldchange)|lfcse|stat",
    r"(adj|adjusted)?[pq]val(ue)?|padj|padjust(ed)?|fdr",
)
_ANNOTATION = re.compile("|".join(_ANNOTATIONS))
_PUNCTUATION = re.compile(r"[\W_]")

_MIN_SAMPLES = 6
_MIN_VARIABLES = 3
_MIN_GAP = np.log(3)  # between the sizes of an annotation and of the nearest sample
_MIN_DEVIATIONS = 5  # from the samples' usual size
_MAD_TO_DEVIATION = 1.4826


def leave_out_annotations(names: list[str], log: Log) -> list[str]:
    """Return the names of the columns that are not known to describe the variables."""
    annotations = [name for name in names if is_annotation(name)]
    if len(annotations) == len(names):
        return names  # then they are what was measured
    if annotations:
        log.record(
            "annotations-left-out",
            f"Left out {quote_list(annotations, most=12)}, which by their names describe the "
            "variables and are no observations. Rename any that is an observation.",
        )
    return [name for name in names if name not in annotations]


def doubt_observations(data: pd.DataFrame, observations: list[str], log: Log) -> None:
    """Warn of rows of a transposed table that stand out by their names or by their scale."""
    is_unnumbered = _find_unnumbered(observations)
    is_off_scale = _find_other_scales(data)
    is_doubtful = is_unnumbered | is_off_scale
    if not is_doubtful.any():
        return

    names = quote_list([observations[row] for row in np.flatnonzero(is_doubtful)], most=12)
    others = np.flatnonzero(~is_doubtful)
    if len(others) > 0 and (np.diff(others) == 1).all():
        remedy = (
            f"Keep only the rows {others[0] + 1}:{others[-1] + 1}, counted from 1 after "
            f"transposing, to leave out {names}"
        )
    else:
        remedy = f"Delete {names} from the file"
    clues = []
    if is_unnumbered.any():
        clues.append("no digit in its name, unlike the samples")
    if is_off_scale.any():
        clues.append("numbers on another scale than those of the samples")
    log.doubt(
        "maybe-annotation",
        f"{remedy}, unless each is an observation. Each has {', or '.join(clues)}, as a column "
        "that describes the variables would. This warning is about the file, and stays if you "
        "leave them out later.",
    )


def _find_unnumbered(names: list[str]) -> Bools:
    """Mark the names without a digit, if they are fewer, and stand before or after all the rest.

    Samples are mostly numbered, and what describes the variables seldom is, in any language.
    """
    is_numbered = np.array([any(map(str.isdigit, name)) for name in names])
    numbered = np.flatnonzero(is_numbered)
    are_most = len(numbered) >= _MIN_SAMPLES and len(numbered) > len(names) / 2
    if are_most and (np.diff(numbered) == 1).all():
        return ~is_numbered
    return np.zeros(len(names), dtype=bool)


def _find_other_scales(data: pd.DataFrame) -> Bools:
    """Mark the rows whose numbers are far larger or smaller than the rest."""
    values = data.select_dtypes("number").to_numpy(float, na_value=np.nan)
    sizes = _measure_sizes(values)
    known_sizes = sizes[~np.isnan(sizes)]
    if len(known_sizes) < _MIN_SAMPLES:
        return np.zeros(len(data), dtype=bool)

    usual_size = np.median(known_sizes)
    deviation = _MAD_TO_DEVIATION * np.median(np.abs(known_sizes - usual_size))
    is_ordinary = np.abs(sizes - usual_size) <= _MIN_DEVIATIONS * deviation
    magnitudes = np.abs(values)
    is_above_all = magnitudes > np.fmax.reduce(magnitudes[is_ordinary])
    is_below_all = magnitudes < np.fmin.reduce(magnitudes[is_ordinary])
    is_larger = (sizes > sizes[is_ordinary].max() + _MIN_GAP) & _is_mostly(is_above_all)
    is_smaller = (sizes < sizes[is_ordinary].min() - _MIN_GAP) & _is_mostly(is_below_all)
    return np.asarray(is_larger | is_smaller)


def is_annotation(name: str) -> bool:
    return bool(_ANNOTATION.fullmatch(_PUNCTUATION.sub("", name).lower()))


def _is_mostly(holds: Bools) -> Bools:
    """For each row, whether something holds for most of its variables."""
    return np.asarray(holds.mean(axis=1) > 1 / 2)


def _measure_sizes(values: Floats) -> Floats:
    """The log of the mean size of each row's numbers other than 0, or NaN if it has few."""
    is_counted = np.isfinite(values) & (values != 0)
    counts = is_counted.sum(axis=1)
    has_enough = counts >= _MIN_VARIABLES
    totals = np.abs(values, out=np.zeros(values.shape), where=is_counted).sum(axis=1)
    sizes = np.full(len(values), np.nan)
    sizes[has_enough] = np.log(totals[has_enough] / counts[has_enough])
    return sizes

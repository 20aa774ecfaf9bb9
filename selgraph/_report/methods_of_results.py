"""The sentences of a report's methods on how each table was made from the fit."""

from collections.abc import Sequence
from dataclasses import dataclass

from selgraph._methods.fit import Fit
from selgraph._report.differences import EDGE
from selgraph._report.measures import define_measure, join_words, spell_measure
from selgraph._targets.bootstrap import N_BOOT
from selgraph._targets.multiplicity import MAX_T
from selgraph._targets.network import PAIR_TERMS, STRENGTH_TERMS

_ADJUSTMENTS = {
    "bonferroni": "Bonferroni's method",
    "sidak": "Šidák's method",
    "holm": "Holm's method",
    "holm-sidak": "the method of Holm and Šidák",
    "simes-hochberg": "Hochberg's method",
    "hommel": "Hommel's method",
    "fdr_bh": "the method of Benjamini and Hochberg",
    "fdr_by": "the method of Benjamini and Yekutieli",
    "fdr_tsbh": "the two-stage method of Benjamini and Hochberg",
    "fdr_tsbky": "the two-stage method of Benjamini, Krieger and Yekutieli",
    "fdr_gbs": "the method of Gavrilov, Benjamini and Sarkar",
    MAX_T: "the max-t method",
}
_FALSE_DISCOVERY_RATE = f"the false discovery rate controlled by {_ADJUSTMENTS['fdr_bh']}"
_ON_CORRECTED_STRENGTHS = (
    "Sampling error inflates absolute values, so in the estimate of a strength each edge counted "
    "by the root of its squared estimate less its variance, or as 0 if that was negative. No "
    "strength was estimated below the size of its expected influence or of its largest edge."
)
_ON_PLAIN_STRENGTHS = (
    "The estimate of a strength is the sum of its edges' absolute estimates, which sampling error "
    "inflates."
)
_ON_FLOORS = (
    "A strength is at least the size of each of its edges and of any signed sum of them. So the "
    "test and the lower limit of a single strength also drew on its expected influence, its signed "
    "sums and its edges, with a weighted Bonferroni correction. The difference of two strengths "
    "was also bounded by the gap between their own intervals."
)


@dataclass(frozen=True, kw_only=True)
class Contents:
    """What a report shows, which its methods must therefore describe.

    Attributes
    ----------
    weights
        The scale of the edges.
    terms
        The codes of all the kinds of term that have an interval somewhere, such as "NS".
    other_terms
        The codes of any further ones that the report names.
    compared
        The measures that are compared between every two nodes, or "edge".
    negligible
        The margin of the verdicts on all pairs, if there are any.
    has_hypotheses
        Whether the user's own hypotheses are tested.
    checks
        A sentence on each set of reruns.
    """

    weights: str = "pcor"
    terms: Sequence[str] = ()
    other_terms: Sequence[str] = ()
    compared: Sequence[str] = ()
    negligible: float | None = None
    has_hypotheses: bool = False
    checks: Sequence[str] = ()


NO_TABLES = Contents()


def describe_measures(
    fit: Fit, contents: Contents, adjust: str | None, *, has_groups: bool
) -> list[str]:
    """Say what each measure is, and where its interval comes from."""
    named = dict.fromkeys([*contents.terms, *contents.other_terms])
    sentences = [define_measure(code) for code in named if code != EDGE]
    terms = [code for code in dict.fromkeys(contents.terms) if code not in PAIR_TERMS]
    strengths = [code for code in terms if code in STRENGTH_TERMS]
    smooth = [code for code in terms if code not in (*STRENGTH_TERMS, "R2")]
    if smooth:
        sentences.append(_describe_smooth_sums(fit, join_words(smooth), has_groups))
    if strengths:
        sentences += _describe_strengths(fit, strengths, adjust)
    if "R2" in terms:
        corrected = "estimates and intervals" if fit.corrects_centralities else "intervals"
        sentences.append(
            f"The {corrected} of R2 allowed for the amount by which sampling error inflates it."
        )
    return sentences


def _describe_smooth_sums(fit: Fit, listed: str, has_groups: bool) -> str:
    opening = f"Tests and intervals of {listed} came from"
    if not fit.traits.is_jointly_normal:
        return f"{opening} a truncated normal distribution, as those of the edges did."
    text = f"{opening} the joint normal distribution of the estimates, by the delta method"
    if has_groups:
        text += ", with Welch's degrees of freedom for a difference between groups"
    return f"{text}."


def _describe_strengths(fit: Fit, codes: list[str], adjust: str | None) -> list[str]:
    """Say how strengths were estimated and tested. No other text of a report does."""
    is_bounded = fit.traits.estimates_all_pairs
    bounded = [code for code in codes if is_bounded or code == "GS"]
    bootstrapped = [code for code in codes if code not in bounded]
    sentences = [_ON_CORRECTED_STRENGTHS if fit.corrects_centralities else _ON_PLAIN_STRENGTHS]
    if bootstrapped:
        kind = "selective" if fit.traits.allows_for_selection else "parametric"
        count = f"at least {N_BOOT:,}" if adjust == MAX_T else f"{N_BOOT:,}"
        sentences.append(
            f"Tests and intervals of {join_words(bootstrapped)} came from a {kind} bootstrap, with "
            f"{count} draws from the joint normal distribution of the estimated edges under each "
            "null value."
        )
    if bounded:
        sentences.append(
            f"Tests and intervals of {join_words(bounded)} came from a lower and an upper bound "
            "that allow for the bias of absolute values, and used no bootstrap."
        )
    if fit.corrects_centralities:
        sentences.append(_ON_FLOORS)
    return sentences


def describe_adjustment(adjust: str | None, *, has_groups: bool) -> list[str]:
    """Say which p-values and intervals allow for multiple testing."""
    sentences = ["The columns headed p hold for one test at a time."]
    if has_groups:
        sentences.append(
            "In the summary of the clearest differences, adj. p was adjusted for testing all "
            "differences in edges by the max-t method, from the permutations."
        )
    if adjust is None:
        edges = "differences in edges" if has_groups else "edges"
        sentences.append(
            f"The full table of {edges} also has p-values adjusted by {_ADJUSTMENTS['holm']}. "
            "Those of centralities are unadjusted."
        )
    else:
        sentences.append(
            f"In the full tables, adj. p was adjusted by {_ADJUSTMENTS[adjust]}, once for all "
            "edges and once for all centralities."
        )
    if adjust == MAX_T:
        return [*sentences, "The intervals in those two tables are simultaneous."]
    return [*sentences, "Each interval holds on its own, and not simultaneously with the others."]


def describe_further_tests(contents: Contents) -> list[str]:
    sentences = []
    if contents.compared:
        families = [
            "every two selected edges"
            if measure == EDGE
            else f"every two nodes in {spell_measure(measure)}"
            for measure in contents.compared
        ]
        sentences.append(
            f"We tested the differences between {' and between '.join(families)}, with "
            f"{_FALSE_DISCOVERY_RATE}{' in each set' if len(families) > 1 else ''}."
        )
    if contents.negligible is not None:
        sentences.append(
            "We also judged every pair of nodes, selected or not: as present if its partial "
            "correlation differed significantly from 0, else as negligible if two one-sided tests "
            f"put that within ±{contents.negligible:g}, and else as undecided. Both kinds of test "
            f"had {_FALSE_DISCOVERY_RATE}, and needed no allowance for selection."
        )
    if contents.has_hypotheses:
        sentences.append("Our own hypotheses were each tested on their own, with no adjustment.")
    return sentences

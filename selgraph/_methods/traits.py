"""What a method declares about itself, so that no other code has to know its name."""

from dataclasses import dataclass
from enum import Enum, auto

from selgraph._common.types import Weights
from selgraph._methods.settings import CovType

_PAPER = (
    "Guglielmini, Claeskens and Panigrahi (2025). Selective Inference in Graphical Models via "
    "Maximum Likelihood. arXiv:2503.24311."
)


@dataclass(frozen=True, kw_only=True)
class Estimand:
    """What confidence intervals are for.

    Attributes
    ----------
    name, explanation
        Its words in a methods paragraph, and in a note.
    has_all_pairs
        Whether it is a network on all pairs of nodes, and not on the selected edges alone.
    """

    name: str
    explanation: str
    has_all_pairs: bool


BEST_FIT_ON_GRAPH = Estimand(
    name="the population's best fit on the selected graph",
    explanation=(
        "The confidence intervals are for the weights that the edges would have if the selected "
        "graph were fitted to the whole population. Where selection missed a real edge, those "
        "weights can differ from the true partial correlations."
    ),
    has_all_pairs=False,
)
TRUE_NETWORK = Estimand(
    name="the population's true network",
    explanation=(
        "The confidence intervals are for the true network: the population's partial correlations, "
        "given all other nodes. The estimates are not shrunk by the penalty. Centralities count "
        "all pairs of nodes, whether selected or not. So a strength (NS) adds up much noise and "
        "has a wide interval, and the expected influence (EI) is more precise."
    ),
    has_all_pairs=True,
)


class Randomness(Enum):
    """What the seed decides before the graph is selected."""

    NONE = auto()
    NOISE = auto()  # the noise that is added to the covariance matrix
    SPLIT = auto()  # which observations select, and which refit


@dataclass(frozen=True, kw_only=True)
class Traits:
    """The facts about a method that other code acts on.

    No field has a default, so a new method has to answer every question.

    Attributes
    ----------
    estimand
        What its confidence intervals are for.
    allows_for_selection
        If not, every table and figure carries a warning.
    is_for_comparison
        Whether the method is here only to compare with the paper. Help pages set it apart.
    randomness
        What the seed decides before selection.
    options
        The options of `fit` that the method reads, besides `settings.COMMON_OPTIONS`.
    allows_tuned_lam
        Whether the intervals stay valid when λ is chosen on the data, as by lam="ebic".
    cov_types
        The standard errors that it offers. The first is its default. Only "robust" serves
        ordinal, incomplete or dependent observations.
    weights
        The scales on which it tests edges. The first is its default.
    is_jointly_normal
        Whether the estimates are jointly normal. Joint tests, max-t and every target that is not
        linear in the precision matrix need that. If they are not, they must be normals that are
        truncated to the estimate's `polyhedron`.
    covers_graph_sums
        Whether its intervals hold for sums over the whole graph, such as global strength.
    most_restrictions
        The most restrictions for which its joint test keeps its level, if it has such a limit.
    """

    estimand: Estimand
    allows_for_selection: bool
    is_for_comparison: bool
    randomness: Randomness
    options: tuple[str, ...]
    allows_tuned_lam: bool
    cov_types: tuple[CovType, ...]
    weights: tuple[Weights, ...]
    is_jointly_normal: bool
    covers_graph_sums: bool
    most_restrictions: int | None

    @property
    def estimates_all_pairs(self) -> bool:
        """Whether every pair of nodes has an estimate and a test, selected or not."""
        return self.estimand.has_all_pairs


@dataclass(frozen=True, kw_only=True)
class Wording:
    """How the output names a method.

    Attributes
    ----------
    label
        The value of "Method:" in a summary.
    title
        The title of a summary.
    sentence
        The sentence of a methods paragraph that says how inference treated the selection.
    references
        The works that a report asks its reader to cite.
    """

    label: str
    title: str
    sentence: str
    references: tuple[str, ...] = (_PAPER,)

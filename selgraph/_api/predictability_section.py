"""The table of each node's predictability in the HTML report, or the reason why there is none."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from selgraph._api.base_results import BaseResults
from selgraph._common.errors import InputError
from selgraph._report import markup
from selgraph.typing import NodeNames

_MOST_NODES = 80  # each node's R² depends on all edges, which takes long in a large network
_COLUMNS = ["node", "estimate", "ci_lower", "ci_upper"]


@dataclass(frozen=True, kw_only=True)
class PredictabilitySection:
    results: BaseResults
    alpha: float
    nodes: NodeNames | None
    respell: Callable[[str], str]

    @property
    def has_table(self) -> bool:
        return isinstance(self._table_or_reason, pd.DataFrame)

    def render(self) -> list[str]:
        table = self._table_or_reason
        if isinstance(table, str):
            text = f"The report has no table of predictability (R2). {self.respell(table)}"
            return [markup.paragraph(text)]
        is_latent = bool(self.results._network.data.description.ordinal)
        text = "Predictability (R2) is the share of a node's variance that its neighbours explain."
        if self.results._network.fit.traits.estimates_all_pairs:
            text += " Here all other nodes count as neighbours, whether selected or not."
        if is_latent:
            text += " For an ordinal item, it is that of the latent variable behind the answers."
        level = f"{100 * (1 - self.alpha):g}%"
        title = f"Predictability (R2), with {level} intervals that each hold on their own"
        return [markup.paragraph(text), markup.render_table(table, title)]

    @cached_property
    def _table_or_reason(self) -> pd.DataFrame | str:
        if len(self.results._parser.select_nodes(self.nodes)) > _MOST_NODES:
            return f"To get one, choose up to {_MOST_NODES} nodes with nodes=."
        try:
            by_group = {
                label: network.tabulate_centrality("R2", self.alpha, nodes=self.nodes)[_COLUMNS]
                for label, network in self.results._networks.items()
            }
        except InputError as refusal:
            return str(refusal)
        table = pd.concat(by_group, names=["group"]).reset_index("group")
        return table if self.results._has_groups else table.drop(columns="group")

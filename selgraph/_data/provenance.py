"""What a reader dropped, converted or doubted. It travels to the model in `DataFrame.attrs`."""

import json
from collections.abc import Collection, Iterable
from dataclasses import asdict, dataclass, field, replace

import pandas as pd

from selgraph._common.errors import quote_list, warn

_KEY = "selgraph"


@dataclass(frozen=True)
class Remark:
    """It is about some `columns`, or else the whole table. An open one ends in their names."""

    source: str
    text: str
    columns: list[str]
    is_doubt: bool = False
    is_open: bool = False

    def __str__(self) -> str:
        text = f"{self.text} {quote_list(self.columns, most=12)}." if self.is_open else self.text
        return f"{self.source}: {text}"


@dataclass
class Log:
    """The remarks on the file `source`, and the `columns` that were read from it."""

    source: str = ""
    remarks: list[Remark] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)

    def record(self, text: str, *columns: str) -> None:
        """For the summary only."""
        self.remarks.append(Remark(self.source, text, list(columns)))

    def record_of_columns(self, opening: str, column: str) -> None:
        """The columns that share an opening share one remark."""
        self.remarks.append(Remark(self.source, opening, [column], is_open=True))

    def doubt(self, text: str, *columns: str) -> None:
        """For the summary, and for a warning."""
        self.remarks.append(Remark(self.source, text, list(columns), is_doubt=True))

    def renamed(self, names: dict[str, str]) -> "Log":
        remarks = [replace(r, columns=[names.get(c, c) for c in r.columns]) for r in self.remarks]
        return Log(self.source, remarks, [names.get(name, name) for name in self.columns])

    def about(self, used: Collection[str]) -> list[Remark]:
        """A column that was not read may be any of them under a new name, so then all count."""
        known = set(self.columns)
        wanted = set(used) if known.issuperset(used) else known
        merged: dict[tuple[str, str], Remark] = {}
        for remark in self.remarks:
            columns = [name for name in remark.columns if name in wanted or name not in known]
            if columns or not remark.columns:
                key = remark.source, remark.text
                merged.setdefault(key, replace(remark, columns=[])).columns.extend(columns)
        return list(merged.values())

    def warn_about(self, used: Collection[str]) -> None:
        for remark in self.about(used):
            if remark.is_doubt:
                warn(str(remark))

    def attached(self, frame: pd.DataFrame) -> pd.DataFrame:
        """As text, since pandas copies `attrs` in depth at every step, and Parquet needs JSON."""
        frame.attrs.pop(_KEY, None)
        if self.remarks:
            frame.attrs[_KEY] = json.dumps(asdict(self))
        return frame

    @classmethod
    def of(cls, frames: Iterable[pd.DataFrame]) -> "Log":
        texts = dict.fromkeys(frame.attrs[_KEY] for frame in frames if _KEY in frame.attrs)
        return cls.joined(
            cls("", [Remark(**remark) for remark in saved["remarks"]], saved["columns"])
            for saved in map(json.loads, texts)
        )

    @classmethod
    def joined(cls, logs: Iterable["Log"], source: str = "") -> "Log":
        whole = cls(source)
        for log in logs:
            whole.remarks += log.remarks
            whole.columns += log.columns
        return whole

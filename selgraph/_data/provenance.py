"""What a reader dropped, converted or doubted. It travels to the model in `DataFrame.attrs`."""

import json
from collections.abc import Collection, Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from typing import Any

import pandas as pd

from selgraph._common.errors import quote_list, warn
from selgraph._common.notes import Note
from selgraph._data.screening.category_labels import is_non_answer

_ATTRS_KEY = "selgraph"


@dataclass(frozen=True)
class Remark:
    """One thing to say about the file `source`.

    It is about some `columns`, or about the whole table if there are none. A doubt also raises a
    warning. An open remark is an unfinished sentence, which the columns' names complete.

    The names of the fields are keys of the JSON in `attrs`, which users' Parquet files can hold.
    """

    source: str
    text: str
    columns: list[str]
    is_doubt: bool = False
    is_open: bool = False
    code: str = "saved-note"  # for a remark that was stored before there were codes

    def to_note(self) -> Note:
        text = f"{self.source}: {self.text}"
        if self.is_open:
            text += f" {quote_list(self.columns, most=12)}."
        return Note(text, self.code, "warning" if self.is_doubt else "info")


@dataclass
class Log:
    """The remarks on the file `source`, and the `columns` that were read from it.

    The file may also declare some columns `nominal`, or give `value_labels` to the codes of columns
    that stay numeric. A model judges those itself, since the user may recode the columns first.
    `durations` are the columns that held those in R, and arrived as text.
    """

    source: str = ""
    remarks: list[Remark] = field(default_factory=list)
    columns: list[str] = field(default_factory=list)
    nominal: list[str] = field(default_factory=list)
    value_labels: dict[str, list[tuple[float, str]]] = field(default_factory=dict)
    durations: list[str] = field(default_factory=list)

    def record(self, code: str, text: str, *columns: str) -> None:
        """Add a remark that only the summary shows."""
        self.remarks.append(Remark(source=self.source, code=code, text=text, columns=list(columns)))

    def record_of_columns(self, code: str, opening: str, column: str) -> None:
        """Add a remark that ends in the names of all the columns that share its `opening`."""
        remark = Remark(source=self.source, code=code, text=opening, columns=[column], is_open=True)
        self.remarks.append(remark)

    def doubt(self, code: str, text: str, *columns: str) -> None:
        """Add a remark that the summary shows, and that also becomes a warning."""
        remark = Remark(
            source=self.source, code=code, text=text, columns=list(columns), is_doubt=True
        )
        self.remarks.append(remark)

    def keep_value_labels(self, column: str, labels: Mapping[Any, str]) -> None:
        """Keep the labels of a column that stays numeric, if one is like "Don't know"."""
        if any(map(is_non_answer, labels.values())):
            numbered = [pair for pair in labels.items() if not isinstance(pair[0], str)]
            self.value_labels[column] = [(float(code), label) for code, label in numbered]

    def rename_columns(self, names: dict[str, str]) -> "Log":
        """A copy in which the columns have their new names. `names` maps old to new."""

        def rename(columns: list[str]) -> list[str]:
            return [names.get(column, column) for column in columns]

        remarks = [replace(remark, columns=rename(remark.columns)) for remark in self.remarks]
        labels = {names.get(column, column): own for column, own in self.value_labels.items()}
        return Log(
            source=self.source,
            remarks=remarks,
            columns=rename(self.columns),
            nominal=rename(self.nominal),
            value_labels=labels,
            durations=rename(self.durations),
        )

    def select_remarks(self, used: Collection[str]) -> list[Remark]:
        """The remarks that bear on the columns `used`. Those with the same text become one."""
        ignored = self._find_unused_columns(used)
        merged: dict[tuple[str, str], Remark] = {}
        for remark in self.remarks:
            relevant = [column for column in remark.columns if column not in ignored]
            is_about_whole_table = not remark.columns
            if relevant or is_about_whole_table:
                key = (remark.source, remark.text)
                if key not in merged:
                    merged[key] = replace(remark, columns=[])
                merged[key].columns.extend(relevant)
        return list(merged.values())

    def list_notes(self, used: Collection[str]) -> list[Note]:
        """Return the same remarks as notes, for a model of these columns."""
        return [remark.to_note() for remark in self.select_remarks(used)]

    def warn_about(self, used: Collection[str]) -> None:
        """Warn of each doubt that bears on the columns `used`."""
        for remark in self.select_remarks(used):
            if remark.is_doubt:
                warn(remark.to_note())

    def attach_to(self, frame: pd.DataFrame) -> pd.DataFrame:
        """Store this log in `frame`, in place of any other, and return the frame."""
        frame.attrs.pop(_ATTRS_KEY, None)
        if not self.is_empty:
            # As text, since pandas copies `attrs` in depth at every step, and Parquet needs JSON.
            frame.attrs[_ATTRS_KEY] = self.to_text()
        return frame

    def to_text(self) -> str:
        return json.dumps(asdict(self))

    @property
    def is_empty(self) -> bool:
        return not (self.remarks or self.nominal or self.value_labels or self.durations)

    @classmethod
    def from_frames(cls, frames: Iterable[pd.DataFrame | pd.Series]) -> "Log":
        """The logs stored in these frames, as one. A log that several carry counts once."""
        texts = [frame.attrs[_ATTRS_KEY] for frame in frames if _ATTRS_KEY in frame.attrs]
        distinct_texts = dict.fromkeys(texts)
        return cls.join(cls.parse(text) for text in distinct_texts)

    @classmethod
    def join(cls, logs: Iterable["Log"], source: str = "") -> "Log":
        """One log with the remarks and columns of all. Each remark keeps its own source."""
        whole = cls(source)
        for log in logs:
            whole.remarks += log.remarks
            whole.columns += log.columns
            whole.nominal += log.nominal
            whole.durations += log.durations
            whole.value_labels |= log.value_labels
        return whole

    @classmethod
    def parse(cls, text: str) -> "Log":
        """The log that `to_text` wrote."""
        stored = json.loads(text)
        remarks = [Remark(**fields) for fields in stored["remarks"]]
        return cls(
            remarks=remarks,
            columns=stored["columns"],
            nominal=stored.get("nominal", []),
            value_labels=stored.get("value_labels", {}),
            durations=stored.get("durations", []),
        )

    def _find_unused_columns(self, used: Collection[str]) -> set[str]:
        """The columns that were read, and are surely not among those `used`."""
        read = set(self.columns)
        if not read.issuperset(used):
            return set()  # a column that was not read may be any of them under a new name
        return read.difference(used)

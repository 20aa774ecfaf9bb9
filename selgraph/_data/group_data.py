"""The checked data of a comparison of groups."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from selgraph._common.errors import quote_list
from selgraph._common.notes import Note, reword_note
from selgraph._data.network_data import NetworkData
from selgraph._groups.groups import Group


@dataclass(frozen=True, kw_only=True)
class GroupData:
    """What a model of several groups holds.

    Attributes
    ----------
    by_label
        Each group's own data.
    n_paired
        How many persons are in several groups, or None if the user did not ask for pairing.
    pairing_notes
        Doubts about which rows belong together.
    groups
        The groups as a fit needs them, or None in results that were loaded.
    """

    by_label: dict[str, NetworkData]
    n_paired: int | None
    pairing_notes: list[Note]
    groups: list[Group] | None

    @property
    def first(self) -> NetworkData:
        """The first group's data, for what all groups have in common."""
        return next(iter(self.by_label.values()))

    @property
    def notes(self) -> list[Note]:
        own = {label: data.notes for label, data in self.by_label.items()}
        return self.pairing_notes + merge_group_notes(own)

    @property
    def check_notes(self) -> list[Note]:
        """The notes without those of the file's reader."""
        own = {label: data.check_notes for label, data in self.by_label.items()}
        return self.pairing_notes + merge_group_notes(own)


def merge_group_notes(notes_by_group: Mapping[str, Sequence[Note]]) -> list[Note]:
    """Return each note once, with the groups that it is about unless those are all."""
    groups_by_note: dict[Note, list[str]] = {}
    for label, notes in notes_by_group.items():
        for note in dict.fromkeys(notes):
            groups_by_note.setdefault(note, []).append(label)

    merged = []
    for note, labels in groups_by_note.items():
        if len(labels) == len(notes_by_group):
            merged.append(note)
        else:
            merged.append(reword_note(note, f"In group {quote_list(labels)}: {note}"))
    return merged

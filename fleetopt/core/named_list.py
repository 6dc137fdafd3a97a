"""A list of a result's entries that can also be looked up by name."""

from typing import Any, SupportsIndex, TypeVar, overload

from fleetopt.core.errors import suggestion
from fleetopt.core.table import Table, record_of

Entry = TypeVar("Entry")

_NAMES = ("id", "name", "key", "type", "rules")
"""The first of these fields that an entry has is its name."""


class NamedList(list[Entry]):
    """``constraints["freeboard"]`` is the entry with that id, and ``"freeboard" in constraints`` says if one has."""

    @overload
    def __getitem__(self, key: SupportsIndex | str, /) -> Entry: ...
    @overload
    def __getitem__(self, key: slice, /) -> list[Entry]: ...
    def __getitem__(self, key: SupportsIndex | str | slice, /) -> Entry | list[Entry]:
        if not isinstance(key, str):
            return super().__getitem__(key)
        names = self._names()
        if key not in names:
            raise KeyError(f'There is no "{key}". {suggestion(key, names)}')
        if names.count(key) > 1:
            raise KeyError(f'Several entries are named "{key}". Take one by its position.')
        return super().__getitem__(names.index(key))

    def __contains__(self, entry: object) -> bool:
        return entry in self._names() if isinstance(entry, str) else super().__contains__(entry)

    def _names(self) -> list[Any]:
        return [next(getattr(each, name) for name in _NAMES if hasattr(each, name)) for each in self]

    def _repr_html_(self) -> str:
        return Table.from_records("", map(record_of, self)).to_html()

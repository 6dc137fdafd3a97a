"""A key that names a table: by its file alone, or with its sheet and the meaning of its headings."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from fleetopt.core import limits
from fleetopt.core.schema import Schema, validate
from fleetopt.io.documents import Document
from fleetopt.io.tables import TableFile


class TableLink(Schema):
    file: str
    sheet: str | None = None
    columns: dict[str, str] = Field(default={}, max_length=limits.TABLE_COLUMNS)
    """From a heading in the file to fleetopt's name for that column, or to "" to leave it unread."""

    def table(self, document: Document) -> TableFile:
        return TableFile(document.linked(self.file), self.sheet, tuple(self.columns.items()))


def _spelt_out(given: object) -> object:
    if not isinstance(given, str | dict):
        raise ValueError('give the name of a file in quotes, or { file = "...", sheet = "..." }')
    return {"file": given} if isinstance(given, str) else given


Link = Annotated[TableLink, BeforeValidator(_spelt_out)]


def linked_table(given: object, key: str, document: Document) -> TableFile | None:
    """For a key that may also hold the rows themselves, and then gives None."""
    if isinstance(given, str) or (isinstance(given, dict) and "file" in given):
        return validate(TableLink, _spelt_out(given), document.path, key).table(document)
    return None

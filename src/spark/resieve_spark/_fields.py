"""The documents' columns that rules read, as one column that holds a list of texts for each."""

from collections.abc import Sequence
from typing import TypedDict

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import ArrayType, BinaryType, MapType, StringType, StructType

from . import _columns


class Field(TypedDict):
    name: str
    isText: bool


def lists_of(documents: DataFrame, text: str | Column, fields: Sequence[Field]) -> Column:
    wanted = [text if field["isText"] else field["name"] for field in fields]
    return F.array(*(_texts_in(documents, own) for own in wanted)).cast("array<array<binary>>")


def _texts_in(documents: DataFrame, wanted: str | Column) -> Column:
    """A number, a Boolean or a date is its text, as under `rlike`, and an array each of its elements."""
    found = _columns.find(documents, wanted, "documents")
    column, kind = F.array(found.column), found.kind
    while isinstance(kind, ArrayType):
        column, kind = F.flatten(F.array_compact(column)), kind.elementType
    place = f"the column {wanted!r} of the documents"
    if isinstance(kind, (StructType, MapType)):
        raise TypeError(f"{place} holds {kind.simpleString()}, which has no text: name a field inside it")
    collation = _columns.Found(column, kind).collation
    if isinstance(kind, StringType) and collation != "UTF8_BINARY":
        raise TypeError(
            f"{place} has the collation {collation}, which rules do not heed: "
            'collate it as UTF8_BINARY, and give flags="i" to ignore case'
        )
    return (column if isinstance(kind, BinaryType) else column.cast("array<string>")).cast("array<binary>")

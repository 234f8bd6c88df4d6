"""Finds columns as Spark does, and checks what they hold."""

from dataclasses import dataclass

from pyspark.errors import AnalysisException
from pyspark.sql import Column, DataFrame
from pyspark.sql.types import BinaryType, DataType, NullType, StringType


@dataclass(frozen=True)
class Found:
    column: Column
    kind: DataType

    @property
    def collation(self) -> str:
        return str(getattr(self.kind, "collation", "UTF8_BINARY"))

    @property
    def ignores_case(self) -> bool:
        return self.collation == "UTF8_LCASE"


def named(frame: DataFrame, name: str) -> list[str]:
    """The names of the top-level columns that `name` stands for."""
    if str(frame.sparkSession.conf.get("spark.sql.caseSensitive")).lower() == "true":
        return [column for column in frame.columns if column == name]
    return [column for column in frame.columns if column.lower() == name.lower()]


def find(frame: DataFrame, wanted: str | Column, side: str) -> Found:
    """A column's own name comes before a path of the same spelling, so that no name needs quoting."""
    if not isinstance(wanted, str):
        return Found(wanted, frame.select(wanted).schema[0].dataType)
    whole = named(frame, wanted)
    try:
        column = frame["`{}`".format(wanted.replace("`", "``")) if whole else wanted]
        return Found(column, frame.select(column).schema[0].dataType)
    except AnalysisException:
        how_many = "more than one" if whole else "no"
        raise ValueError(
            f"the {side} have {how_many} column {wanted!r}: their columns are {frame.columns}"
        ) from None


def find_text(frame: DataFrame, wanted: str | Column, side: str, binary: bool = False) -> Found:
    found = find(frame, wanted, side)
    place = f"the column {wanted!r} of the {side}"
    if not isinstance(found.kind, (StringType, NullType, BinaryType) if binary else (StringType, NullType)):
        raise TypeError(f"{place} must hold strings, not {found.kind.simpleString()}")
    if found.collation != "UTF8_BINARY" and not found.ignores_case:
        raise TypeError(
            f"{place} has the collation {found.collation}, which rlike does not support either: "
            "collate it as UTF8_BINARY or UTF8_LCASE"
        )
    return found


def require_distinct(frame: DataFrame, names: list[str], advice: str) -> None:
    clashes = [name for name in names if named(frame, name)]
    if clashes:
        raise ValueError(f"the result would have two columns named each of {clashes}: {advice}")

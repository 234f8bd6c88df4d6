"""Finds columns as Spark does, and renames them by position, so that no name needs quoting."""

from pyspark.sql import DataFrame
from pyspark.sql.types import BinaryType, NullType, StringType


def _key(frame: DataFrame, name: str) -> str:
    sensitive = str(frame.sparkSession.conf.get("spark.sql.caseSensitive")).lower() == "true"
    return name if sensitive else name.lower()


def positions(frame: DataFrame, name: str) -> list[int]:
    wanted = _key(frame, name)
    return [i for i, column in enumerate(frame.columns) if _key(frame, column) == wanted]


def position(frame: DataFrame, name: str, side: str) -> int:
    found = positions(frame, name)
    if len(found) != 1:
        how_many = "more than one" if found else "no"
        raise ValueError(f"the {side} have {how_many} column {name!r}: their columns are {frame.columns}")
    return found[0]


def text_position(frame: DataFrame, name: str, side: str, binary: bool = False) -> int:
    index = position(frame, name, side)
    kind = frame.schema[index].dataType
    if not isinstance(kind, (StringType, NullType)) and not (binary and isinstance(kind, BinaryType)):
        raise TypeError(f"the column {name!r} of the {side} must hold strings, not {kind.simpleString()}")
    return index


def require_distinct(documents: DataFrame, names: list[str], advice: str) -> None:
    clashes = [name for name in names if positions(documents, name)]
    if clashes:
        raise ValueError(f"the result would have two columns named each of {clashes}: {advice}")


def numbered(frame: DataFrame, prefix: str) -> DataFrame:
    return frame.toDF(*(f"{prefix}{i}" for i in range(len(frame.columns))))

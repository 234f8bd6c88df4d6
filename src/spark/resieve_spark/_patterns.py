"""The patterns on the driver: collected once, checked, and broadcast."""

import json
from collections.abc import Sequence

import pyarrow as pa
from pyspark import Broadcast
from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import IntegerType, StructField, StructType

from . import _columns
from ._matcher import PROTOCOL, Problem, start

INDEX = "index"
ANCHORS = ("unanchored", "start", "both")
FLAGS = "imsgud"


class PatternError(ValueError):
    """`problems` has the row number, source and reason of every bad pattern."""

    def __init__(self, problems: list[Problem]) -> None:
        super().__init__(problems)
        self.problems = problems

    def __str__(self) -> str:
        lines = [f"  pattern {p['index']}, /{p['source'][:200]}/: {p['message']}" for p in self.problems]
        return "\n".join(["bad patterns:", *lines]).replace("backtracking: true", "backtracking=True")


class Patterns:
    """Collecting once means that every task, and the join after them, sees the same rows in one order."""

    def __init__(self, frame: DataFrame, column: str, flags: str, anchor: str, backtracking: bool) -> None:
        if anchor not in ANCHORS:
            raise ValueError(f"anchor must be one of {ANCHORS}, not {anchor!r}")
        if set(flags) - set(FLAGS):
            raise ValueError(f"flags must be letters of 'ims', not {flags!r}")
        source_at = _columns.text_position(frame, column, "patterns")
        has_flags = bool(_columns.positions(frame, "flags"))
        flags_at = _columns.text_position(frame, "flags", "patterns") if has_flags else None
        self._frame = _columns.numbered(frame, "p")
        self.table: pa.Table = self._frame.toArrow()
        sources = self.table.column(source_at).to_pylist()
        own = [None] * len(sources) if flags_at is None else self.table.column(flags_at).to_pylist()
        self._setup = {
            "protocol": PROTOCOL,
            "patterns": [
                None if source is None else {"pattern": source, "flags": letters or None}
                for source, letters in zip(sources, own, strict=True)
            ],
            "options": {"flags": flags, "anchor": anchor, "backtracking": backtracking},
        }

    def broadcast(self, command: Sequence[str], first_only: bool) -> "Broadcast[bytes]":
        """Compiles them here first, so that a bad one fails before any document is read."""
        setup = json.dumps({**self._setup, "any": first_only}).encode()
        with start(command, setup) as matcher:
            if matcher.problems:
                raise PatternError(matcher.problems)
        return self._frame.sparkSession.sparkContext.broadcast(setup)

    def indexed(self) -> DataFrame:
        """Their columns, by position, and INDEX."""
        table = self.table.append_column(INDEX, pa.array(range(self.table.num_rows), pa.int32()))
        schema = StructType([*self._frame.schema, StructField(INDEX, IntegerType())])
        return F.broadcast(self._frame.sparkSession.createDataFrame(table, schema))

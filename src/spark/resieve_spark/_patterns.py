"""The patterns on the driver: collected, checked and compiled once."""

import json
import zlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import pyarrow as pa
from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from . import _columns, _fields
from ._matcher import Problem, start
from ._udf import Compiled

ANCHORS = ("unanchored", "start", "both")
PICKS = ("all", "first", "longest")
FLAGS = "imswgud"
NEVER: Mapping[str, object] = {"when": {"any": []}}


class PatternError(ValueError):
    """`problems` has the row number, source and reason of every bad pattern."""

    def __init__(self, problems: list[Problem]) -> None:
        super().__init__(problems)
        self.problems = problems

    def __str__(self) -> str:
        def name_of(problem: Problem) -> str:
            index, source = problem["index"], problem["source"][:200]
            return f"rule {index}, {source}" if "path" in problem else f"pattern {index}, /{source}/"

        lines = [f"  {name_of(problem)}: {problem['message']}" for problem in self.problems]
        return "\n".join(["bad patterns:", *lines]).replace("backtracking: true", "backtracking=True")


@dataclass(frozen=True)
class Options:
    command: Sequence[str]
    flags: str
    anchor: str
    backtracking: bool
    whole_words: bool
    ignore_accents: bool
    literal: bool
    pick: str = "all"
    when: str | None = None

    def __post_init__(self) -> None:
        if isinstance(self.command, str) or not self.command:
            raise TypeError(
                "command must be a list of words, such as ['node', '/opt/resieve/dist/cli/main.js']"
            )
        if self.anchor not in ANCHORS:
            raise ValueError(f"anchor must be one of {ANCHORS}, not {self.anchor!r}")
        if self.pick not in PICKS:
            raise ValueError(f"pick must be one of {PICKS}, not {self.pick!r}")
        if self.when is not None and self.pick == "longest":
            raise ValueError('pick="longest" takes only patterns: a rule holds for a whole document')
        if set(self.flags) - set(FLAGS):
            raise ValueError(f"flags must be letters of 'imsw', not {self.flags!r}")


@dataclass(frozen=True)
class Documents:
    frame: DataFrame
    text: str | Column

    def texts(self) -> _columns.Found:
        return _columns.find_text(self.frame, self.text, "documents", binary=True)


class Patterns:
    """A pattern's *key* is the JSON of the columns that say what it does. Only those are collected."""

    def __init__(
        self,
        frame: DataFrame,
        column: str,
        documents: Documents,
        options: Options,
        replacement: str | Column | None = None,
    ) -> None:
        if frame.isStreaming:
            raise ValueError("the patterns cannot be a stream: they are compiled once")
        fields = {}
        # Rules may need no text, and no patterns beside them.
        if options.when is not None:
            fields["when"] = _columns.find_text(frame, options.when, "patterns")
        if options.when is None or (
            column != options.when and (column != "pattern" or _columns.named(frame, column))
        ):
            fields["pattern"] = _columns.find_text(frame, column, "patterns")
        sources = [*fields.values(), *([documents.texts()] if options.when is None else [])]
        self.source = F.coalesce(*(F.nullif(f.column, F.lit("")) for f in reversed(fields.values())))
        if _columns.named(frame, "flags"):
            fields["flags"] = _columns.find_text(frame, "flags", "patterns")
        if replacement is not None:
            fields["replacement"] = _columns.find_text(frame, replacement, "patterns")
        self.key = F.to_json(F.struct(*(f.column.cast("string").alias(name) for name, f in fields.items())))
        self._frame, self._documents, self._options = frame, documents, options
        self._ignores_case = any(source.ignores_case for source in sources)
        self._replaces = replacement is not None

    def collect(self, value: Column | None = None) -> tuple[list[str], pa.Array]:
        """Their keys, and beside them `value` as Arrow holds it."""
        if value is None:
            return [row[0] for row in self._frame.select(self.key).collect()], pa.nulls(0)

        # Spark 3.5 has no `toArrow`, and that of Spark 4 fails on a null struct.
        def as_bytes(batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
            for batch in batches:
                yield pa.record_batch({"batch": [batch.schema.serialize().to_pybytes() + batch.serialize()]})

        both = self._frame.select(self.key.alias("key"), value.alias("value"))
        tables = [
            pa.ipc.open_stream(bytes(row[0])).read_all()
            for row in both.mapInArrow(as_bytes, "batch binary").collect()
        ]
        if not tables:
            return [], pa.nulls(0)
        table = pa.concat_tables(tables)
        return table["key"].to_pylist(), table["value"].combine_chunks()

    def compile(self, keys: Sequence[str] | None = None, rows: Sequence[int] | None = None) -> Compiled:
        """A bad pattern fails here, before any document is read. `rows` has their numbers, for the error."""
        options = self._options
        patterns = [self._pattern_of(key) for key in (self.collect()[0] if keys is None else keys)]
        settings = {
            "flags": options.flags,
            "anchor": options.anchor,
            "backtracking": options.backtracking,
            "wholeWords": options.whole_words,
            "ignoreAccents": options.ignore_accents,
            "literal": options.literal,
        }
        command = tuple(map(str, options.command))
        # With `when`, the documents and the result are those for rules, even if there is none.
        if options.when is not None and all(pattern and "pattern" in pattern for pattern in patterns):
            patterns.append(NEVER)
        documents = self._documents
        name = documents.text if isinstance(documents.text, str) else None
        with start(command, {"patterns": patterns, "options": settings, "text": name}) as matcher:
            problems = matcher.problems + self._without_replacement(patterns)
        if problems:
            raise PatternError([{**p, "index": rows[p["index"]]} for p in problems] if rows else problems)
        fields = json.loads(matcher.fields)
        if fields is not None:
            texts = _fields.lists_of(documents.frame, documents.text, fields)
        else:
            texts = documents.texts().column.cast("binary")
        saved = zlib.compress(matcher.saved, 1)
        return Compiled(command, saved, options.pick, texts, fields is not None, name)

    def _pattern_of(self, key: str) -> Mapping[str, object] | None:
        fields = {name: value for name, value in json.loads(key).items() if value is not None}
        if "when" in fields and not fields.get("pattern"):
            # A rule's flags are added to those of its leaves.
            flags = fields.get("flags", "") + ("i" if self._ignores_case else "")
            return {"when": fields["when"], "flags": flags}
        flags = fields.get("flags") or self._options.flags
        if self._ignores_case and "i" not in flags:
            flags += "i"
        if "pattern" in fields:
            return {**fields, "flags": flags}
        return None if self._options.when is None else NEVER

    def _without_replacement(self, patterns: Sequence[Mapping[str, object] | None]) -> list[Problem]:
        return [
            {"index": index, "source": str(pattern["pattern"]), "message": "its replacement is null"}
            for index, pattern in enumerate(patterns)
            if self._replaces and pattern and "replacement" not in pattern
        ]

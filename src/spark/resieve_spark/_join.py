"""The joins, as Spark plans around one function of the text."""

from collections.abc import Sequence

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F

from . import _columns, _replies
from ._patterns import Documents, Options, Patterns
from ._rows import INDEX, PatternRows
from ._udf import Compiled

KINDS = {
    "inner": "inner",
    **dict.fromkeys(("left", "leftouter"), "left"),
    **dict.fromkeys(("right", "rightouter"), "right"),
    **dict.fromkeys(("full", "fullouter", "outer"), "full"),
    **dict.fromkeys(("semi", "leftsemi"), "semi"),
    **dict.fromkeys(("anti", "leftanti"), "anti"),
}
DETAIL_COLUMNS = {"count": "count", "first": "matches", "all": "matches"}
PAIRS, PAIR = "__resieve_pairs", "__resieve_pair"


def regex_join(
    documents: DataFrame,
    patterns: DataFrame,
    text: str | Column = "text",
    pattern: str = "pattern",
    how: str = "inner",
    command: Sequence[str] = ("resieve",),
    *,
    when: str | None = None,
    detail: str | None = None,
    pick: str = "all",
    flags: str = "",
    anchor: str = "unanchored",
    backtracking: bool = False,
    whole_words: bool = False,
    ignore_accents: bool = False,
    literal: bool = False,
) -> DataFrame:
    """Gives the rows of `documents.join(patterns, expr("text rlike pattern"), how)`, in RE2's dialect.

    `detail="count"` adds the column `count`, and `"first"` and `"all"` add `matches`. A column `flags` of the
    patterns overrides the argument `flags`. A null text or pattern matches nothing. Right and full joins read
    the documents twice. `command` starts resieve on each machine.

    `when` names a column of queries, such as `Payee:amazon AND NOT Memo:refund`, whose fields are columns of
    the documents.
    """
    kind = _kind_of(how, documents, patterns, detail)
    options = Options(command, flags, anchor, backtracking, whole_words, ignore_accents, literal, pick, when)
    texts = Documents(documents, text)
    if kind in ("semi", "anti"):
        compiled = Patterns(patterns, pattern, texts, options).compile()
        rows = documents.withColumn(PAIRS, _pairs(compiled, detail, as_one=True))
        rows = rows.where((F.size(PAIRS) > 0) if kind == "semi" else (F.size(PAIRS) == 0))
        return _with_detail(rows, F.get(PAIRS, 0), detail, compiled).drop(PAIRS)

    right = PatternRows(patterns, pattern, texts, options)
    # Each document gets a list. Spark makes the pairs, so no text is copied for each.
    found = _pairs(right.compiled, detail, as_one=False)
    explode = F.explode_outer if kind in ("left", "full") else F.explode
    pairs = documents.withColumn(PAIRS, found).withColumn(PAIR, explode(PAIRS)).drop(PAIRS)
    if kind in ("right", "full"):
        pairs = pairs.union(_unmatched(documents, right, pairs))
    join_kind = "left" if kind in ("left", "full") else "inner"
    rows = pairs.join(F.broadcast(right.indexed()), F.col(PAIR)["index"] == F.col(INDEX), join_kind)
    return _with_detail(rows, F.col(PAIR), detail, right.compiled).drop(PAIR, INDEX)


def _pairs(compiled: Compiled, detail: str | None, as_one: bool) -> Column:
    read, kind = _replies.pairs(detail, compiled.has_rules), _replies.pairs_type(detail, compiled.has_rules)
    return compiled.ask({"any": as_one, "detail": detail}, read, kind)


def _with_detail(rows: DataFrame, pair: Column, detail: str | None, compiled: Compiled) -> DataFrame:
    if detail is None:
        return rows
    nothing = F.lit(0) if detail == "count" else F.array().cast(_replies.matches_type(compiled.has_rules))
    return rows.withColumn(DETAIL_COLUMNS[detail], F.coalesce(pair["detail"], nothing))


def _kind_of(how: str, documents: DataFrame, patterns: DataFrame, detail: str | None) -> str:
    kind = KINDS.get(how.lower().replace("_", ""))
    if kind is None:
        raise ValueError(f"how must be inner, left, right, full, semi or anti, not {how!r}")
    if detail is not None and detail not in DETAIL_COLUMNS:
        raise ValueError(f"detail must be count, first or all, not {detail!r}")
    if kind in ("right", "full") and documents.isStreaming:
        raise ValueError(
            f"a {kind} join waits for the last document, and a stream has none: use foreachBatch"
        )
    sides = [documents] if kind in ("semi", "anti") else [documents, patterns]
    if len(sides) == 2:
        _columns.require_distinct(documents, patterns.columns, "rename one side's with withColumnRenamed")
    if detail:
        for side in sides:
            _columns.require_distinct(side, [DETAIL_COLUMNS[detail]], "rename yours with withColumnRenamed")
    return kind


def _unmatched(documents: DataFrame, right: PatternRows, pairs: DataFrame) -> DataFrame:
    """A row in the form of `pairs`, without a document, for each pattern that matches nothing."""
    found = right.compiled.ask({}, _replies.distinct, "array<int>")
    matched = documents.select(found.alias(PAIRS)).select(F.explode(PAIRS).alias(INDEX)).distinct()
    every = documents.sparkSession.range(right.count).select(F.col("id").cast("int").alias(INDEX))
    *fields, pair = pairs.schema
    index_only = F.struct(INDEX, *[F.lit(None)] * (len(pairs.select(f"{PAIR}.*").columns) - 1))
    return every.join(F.broadcast(matched), INDEX, "left_anti").select(
        *(F.lit(None).cast(field.dataType) for field in fields), index_only.cast(pair.dataType)
    )

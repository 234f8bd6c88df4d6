"""The joins, as Spark plans around one `mapInArrow`."""

from collections.abc import Sequence

from pyspark import cloudpickle
from pyspark.sql import DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import ArrayType, DataType, IntegerType, StructField, StructType

from . import _columns, _matcher, _tasks
from ._patterns import INDEX, Patterns
from ._tasks import MATCHES, Task

# Tasks carry this code with them, so executors need not have the package.
for _module in (_matcher, _tasks):
    cloudpickle.register_pickle_by_value(_module)  # type: ignore[no-untyped-call]

KINDS = {
    "inner": "inner",
    **dict.fromkeys(("left", "leftouter"), "left"),
    **dict.fromkeys(("right", "rightouter"), "right"),
    **dict.fromkeys(("full", "fullouter", "outer"), "full"),
    **dict.fromkeys(("semi", "leftsemi"), "semi"),
    **dict.fromkeys(("anti", "leftanti"), "anti"),
}


def regex_join(
    documents: DataFrame,
    patterns: DataFrame,
    text: str = "text",
    pattern: str = "pattern",
    how: str = "inner",
    command: Sequence[str] = ("resieve",),
    *,
    flags: str = "",
    anchor: str = "unanchored",
    backtracking: bool = False,
) -> DataFrame:
    """Gives the rows of `documents.join(patterns, expr("text rlike pattern"), how)`, in RE2's dialect.

    A column `flags` of the patterns overrides the argument `flags`. A null text or pattern matches
    nothing. Right and full joins read the documents twice. `command` starts resieve on each machine.
    """
    kind = KINDS.get(how.lower().replace("_", ""))
    if kind is None:
        raise ValueError(f"how must be inner, left, right, full, semi or anti, not {how!r}")
    filtering = kind in ("semi", "anti")
    if not filtering:
        _columns.require_distinct(documents, patterns.columns, "rename one side's with withColumnRenamed")
    rules = Patterns(patterns, pattern, flags, anchor, backtracking)
    left, task = _prepare(documents, text, rules, command, first_only=filtering)
    if filtering:
        kept = left.mapInArrow(lambda batches: task.keeping(batches, kind == "semi"), left.schema)
        return kept.toDF(*documents.columns)

    right = rules.indexed()
    # Each document comes back once, with a list. Spark makes the pairs, so no text is copied for each.
    listed = left.mapInArrow(task.appending, _with_list(left, IntegerType()))
    keeps_documents = kind in ("left", "full")
    explode = F.explode_outer if keeps_documents else F.explode
    pairs = listed.select(*left.columns, explode(MATCHES).alias(INDEX))
    rows = pairs.join(right, INDEX, "left" if keeps_documents else "inner")
    if kind in ("right", "full"):
        matched = left.select(task.text_column).mapInArrow(task.distinct, f"{MATCHES} int").distinct()
        unmatched = right.join(F.broadcast(matched.toDF(INDEX)), INDEX, "left_anti")
        rows = rows.unionByName(unmatched, allowMissingColumns=True)
    return rows.drop(INDEX).toDF(*documents.columns, *patterns.columns)


def with_matches(
    documents: DataFrame,
    patterns: DataFrame,
    text: str = "text",
    pattern: str = "pattern",
    output: str = "matches",
    command: Sequence[str] = ("resieve",),
    *,
    value: str | None = None,
    flags: str = "",
    anchor: str = "unanchored",
    backtracking: bool = False,
) -> DataFrame:
    """Appends the array column `output`: each document's matching patterns, in the patterns' order.

    `value` names another column of the patterns to list, such as their id. The rest is as in `regex_join`.
    """
    _columns.require_distinct(documents, [output], "choose another name with output=")
    value_at = _columns.position(patterns, value or pattern, "patterns")
    rules = Patterns(patterns, pattern, flags, anchor, backtracking)
    left, task = _prepare(documents, text, rules, command, first_only=False)
    values = documents.sparkSession.sparkContext.broadcast(rules.table.column(value_at).combine_chunks())
    schema = _with_list(left, patterns.schema[value_at].dataType)
    listed = left.mapInArrow(lambda batches: task.appending(batches, values.value), schema)
    return listed.toDF(*documents.columns, output)


def _prepare(
    documents: DataFrame, text: str, rules: Patterns, command: Sequence[str], first_only: bool
) -> tuple[DataFrame, Task]:
    if isinstance(command, str) or not command:
        raise TypeError("command must be a list of words, such as ['node', '/opt/resieve/dist/cli/main.js']")
    left = _columns.numbered(documents, "d")
    text_column = left.columns[_columns.text_position(documents, text, "documents", binary=True)]
    return left, Task(tuple(map(str, command)), rules.broadcast(command, first_only), text_column)


def _with_list(frame: DataFrame, item: DataType) -> StructType:
    return StructType([*frame.schema, StructField(MATCHES, ArrayType(item))])

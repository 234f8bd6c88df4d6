"""The functions that add one column to the documents."""

from collections.abc import Sequence

from pyspark.sql import Column, DataFrame
from pyspark.sql import functions as F
from pyspark.sql.types import ArrayType, NullType, StringType

from . import _columns, _replies
from ._patterns import Documents, Options, Patterns

_RENAME = "choose another name with output="


def with_matches(
    documents: DataFrame,
    patterns: DataFrame,
    text: str | Column = "text",
    pattern: str = "pattern",
    output: str = "matches",
    command: Sequence[str] = ("resieve",),
    *,
    when: str | None = None,
    value: str | None = None,
    pick: str = "all",
    flags: str = "",
    anchor: str = "unanchored",
    backtracking: bool = False,
    whole_words: bool = False,
    ignore_accents: bool = False,
    literal: bool = False,
) -> DataFrame:
    """Appends the array column `output`: each document's matching patterns, in the patterns' order.

    `value` names another column of the patterns to list, such as their id. The rest is as in `regex_join`.
    """
    _columns.require_distinct(documents, [output], _RENAME)
    options = Options(command, flags, anchor, backtracking, whole_words, ignore_accents, literal, pick, when)
    rules = Patterns(patterns, pattern, Documents(documents, text), options)
    listed = _columns.find(patterns, value or (pattern if when is None else rules.source), "patterns")
    keys, values = rules.collect(listed.column)
    if not keys:
        return documents.withColumn(output, F.array().cast(ArrayType(listed.kind)))
    found = rules.compile(keys).ask({}, _replies.values_of(values), ArrayType(listed.kind))
    return documents.withColumn(output, found)


def regex_replace(
    documents: DataFrame,
    patterns: DataFrame,
    text: str | Column = "text",
    pattern: str = "pattern",
    replacement: str | Column = "replacement",
    output: str = "replaced",
    command: Sequence[str] = ("resieve",),
    *,
    flags: str = "",
    anchor: str = "unanchored",
    backtracking: bool = False,
    whole_words: bool = False,
    ignore_accents: bool = False,
    literal: bool = False,
) -> DataFrame:
    """Appends the column `output`: the text, with each pattern's `replacement` in place of its matches.

    It is one pass, in which the leftmost and then the longest match wins. `$1`, `$<name>`, `$&` and `$$` mean
    what they do in JavaScript. A null text stays null. The rest is as in `regex_join`.
    """
    _columns.require_distinct(documents, [output], _RENAME)
    options = Options(command, flags, anchor, backtracking, whole_words, ignore_accents, literal)
    source = Documents(documents, text)
    texts, rules = source.texts(), Patterns(patterns, pattern, source, options, replacement)
    replaced = rules.compile().ask({"replace": True}, _replies.replaced, "binary")
    kind = StringType() if isinstance(texts.kind, NullType) else texts.kind
    return documents.withColumn(output, F.when(texts.column.isNotNull(), replaced).cast(kind))

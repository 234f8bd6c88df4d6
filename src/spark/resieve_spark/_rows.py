"""The right side of a join: the patterns' own rows, each with its index in the compiled set."""

from collections import Counter

from pyspark.sql import DataFrame, Window
from pyspark.sql import functions as F

from ._patterns import Documents, Options, Patterns

INDEX, KEY, RANK, PRESENT = (f"__resieve_{name}" for name in ("index", "key", "rank", "present"))
CHANGED = "the patterns have changed since regex_join read them: persist them first"


class PatternRows:
    """They stay in the JVM and are found by their key, so a column can be of any type, and `p.x` resolves."""

    def __init__(self, frame: DataFrame, column: str, documents: Documents, options: Options) -> None:
        self._frame = frame if frame.isStreaming else _as_it_is_now(frame)
        self._rules = Patterns(self._frame, column, documents, options)
        keys = self._rules.collect()[0]
        # Equal patterns share an index, unless only the first of them may be picked.
        self._ranks = options.pick != "all" and len(set(keys)) < len(keys)
        seen: Counter[str] = Counter()
        self._entries: dict[tuple[str, int], int] = {}
        for row, key in enumerate(keys):
            seen[key] += 1
            self._entries.setdefault((key, seen[key] if self._ranks else 1), row)
        self.count = len(self._entries)
        self.compiled = self._rules.compile([key for key, _ in self._entries], list(self._entries.values()))

    def indexed(self) -> DataFrame:
        """Their columns, and INDEX."""
        keyed = self._frame.withColumns({KEY: self._rules.key, PRESENT: F.lit(True), RANK: F.lit(1)})
        if self._ranks:
            keyed = keyed.withColumn(RANK, F.monotonically_increasing_id())
            keyed = keyed.withColumn(RANK, F.row_number().over(Window.partitionBy(KEY).orderBy(RANK)))
        indices = self._frame.sparkSession.createDataFrame(
            [(*entry, index) for index, entry in enumerate(self._entries)],
            f"{KEY} string, {RANK} int, {INDEX} int",
        )
        both = keyed.coalesce(1).join(indices.coalesce(1), [KEY, RANK], "full")
        index = F.coalesce(F.when(F.col(PRESENT), F.col(INDEX)), F.raise_error(CHANGED))
        return both.withColumn(INDEX, index).drop(KEY, RANK, PRESENT)


def _as_it_is_now(frame: DataFrame) -> DataFrame:
    """A copy on the driver, which only classic Spark can make. The union gives it the columns of `frame`."""
    session = frame.sparkSession
    if ".connect." in type(frame).__module__:
        return frame
    copy = session._jsparkSession.createDataFrame(frame._jdf.collectAsList(), frame._jdf.schema())
    return frame.limit(0).union(DataFrame(copy, session))

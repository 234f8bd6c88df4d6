"""A compiled set as a function of one column, so that only the text leaves the JVM."""

import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import pandas as pd
import pyarrow as pa
from pyspark import cloudpickle
from pyspark.sql import Column
from pyspark.sql import functions as F
from pyspark.sql.types import DataType

from . import _matcher, _replies

# Tasks carry this code with them, so executors need not have the package.
for _module in (_matcher, _replies):
    cloudpickle.register_pickle_by_value(_module)  # type: ignore[no-untyped-call]


@dataclass(frozen=True)
class Compiled:
    command: tuple[str, ...]
    compressed: bytes
    pick: str
    # The text as bytes, or the lists that rules read. With those, the name of the text, if it has one.
    texts: Column
    has_rules: bool
    text_name: str | None

    def ask(self, question: Mapping[str, object], read: _replies.Reader, kind: DataType | str) -> Column:
        """`read` turns a reply into values of the type `kind`. A task starts one process, from the set."""
        command, compressed = self.command, self.compressed
        setup = {"pick": self.pick, "text": self.text_name, **question}
        given = pa.list_(pa.list_(pa.large_binary())) if self.has_rules else pa.large_binary()

        def on_arrow(batches: Iterator[pa.Array]) -> Iterator[pa.Array]:
            batch = next(batches, None)
            if batch is None:
                return
            with _matcher.start(command, setup, zlib.decompress(compressed)) as matcher:
                while batch is not None:
                    yield pa.concat_arrays([read(reply) for reply in matcher.match(batch)])
                    batch = next(batches, None)

        def on_pandas(batches: Iterator[pd.Series]) -> Iterator[pd.Series]:
            for answer in on_arrow(pa.array(batch, given) for batch in batches):
                yield answer.to_pandas(integer_object_nulls=True, maps_as_pydicts="strict")

        # Arrow UDFs came with Spark 4.1.
        name, function = ("arrow_udf", on_arrow) if hasattr(F, "arrow_udf") else ("pandas_udf", on_pandas)
        udf = getattr(F, name)(function, kind)
        # Spark would run a deterministic function again for each filter that it infers.
        column: Column = udf.asNondeterministic()(self.texts)
        return column

"""What runs on the executors: Arrow batches in, Arrow batches out, and one Node process a task."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc
from pyspark import Broadcast

from ._matcher import start

MATCHES = "matches"


@dataclass(frozen=True)
class Task:
    command: tuple[str, ...]
    setup: "Broadcast[bytes]"
    text_column: str

    def appending(
        self, batches: Iterable[pa.RecordBatch], values: pa.Array | None = None
    ) -> Iterator[pa.RecordBatch]:
        """Adds to each row the list of its patterns' indices, or of the `values` at those indices."""
        for batch, found in self._matching(batches):
            if values is not None:
                found = pa.ListArray.from_arrays(found.offsets, values.take(found.values))
            yield batch.append_column(MATCHES, found)

    def keeping(self, batches: Iterable[pa.RecordBatch], matched: bool) -> Iterator[pa.RecordBatch]:
        """Keeps the rows that have a match, or else those that have none."""
        compare = pc.greater if matched else pc.equal
        for batch, found in self._matching(batches):
            yield batch.filter(compare(pc.list_value_length(found), 0))

    def distinct(self, batches: Iterable[pa.RecordBatch]) -> Iterator[pa.RecordBatch]:
        """Gives the index of each pattern that matches anything in the task, once."""
        seen = pa.array([], pa.int32())
        for _, found in self._matching(batches):
            seen = pc.unique(pa.concat_arrays([seen, found.values]))
        yield pa.record_batch({MATCHES: seen})

    def _matching(self, batches: Iterable[pa.RecordBatch]) -> Iterator[tuple[pa.RecordBatch, pa.ListArray]]:
        rest = iter(batches)
        batch = next(rest, None)
        if batch is None:
            return
        with start(self.command, self.setup.value) as matcher:
            while batch is not None:
                yield batch, matcher.match(batch.column(self.text_column))
                batch = next(rest, None)

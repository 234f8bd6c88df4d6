"""One `resieve serve` process. Its protocol is described in src/cli/commands/serve.ts."""

import bisect
import contextlib
import json
import struct
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from typing import IO, TypedDict, cast

import numpy as np
import numpy.typing as npt
import pyarrow as pa

PROTOCOL = 3

# An Arrow batch can hold gigabytes. Node gets it in requests of about this size.
REQUEST_BYTES = 8 << 20

INSTALL = (
    "Install Node.js 20 or later and the npm package resieve on the driver and on every executor, "
    "so that both are on the PATH, or say where they are with command=[...]."
)


class ResieveError(RuntimeError):
    """The Node process could not start, or ended before it had answered."""


class Problem(TypedDict):
    index: int
    source: str
    message: str


class Matcher:
    """Takes turns with the process: each side reads a whole message before it writes, so no pipe jams."""

    def __init__(self, process: "subprocess.Popen[bytes]", errors: IO[bytes], setup: Sequence[bytes]) -> None:
        self._process = process
        self._errors = errors
        try:
            problems, *compiled = self._ask(setup)
        except ResieveError as error:
            raise ResieveError(f"{error}\n{INSTALL}") from None
        self.problems: list[Problem] = json.loads(bytes(problems))
        # These two come only where the setup has patterns. The second is null without rules.
        self.saved, self.fields = map(bytes, compiled or (b"", b""))

    def match(self, documents: pa.Array) -> Iterator[list[memoryview]]:
        """The sections of a reply for each run of the documents: texts, or for rules lists of lists."""
        has_fields = pa.types.is_list(documents.type) or pa.types.is_large_list(documents.type)
        cells = documents.flatten() if has_fields else documents
        texts = (cells.flatten() if has_fields else cells).cast(pa.large_binary())
        _, offsets, data = texts.buffers()
        bounds = np.frombuffer(offsets or bytes(8), "<i8")[texts.offset :][: len(texts) + 1]
        nulls = texts.is_null().to_numpy(zero_copy_only=False)
        # Where each document starts among the cells, and each cell among the texts.
        first_cells, first_texts = (_starts(lists, has_fields) for lists in (documents, cells))
        starts = bounds[first_texts[first_cells]]
        first = 0
        while True:
            end = min(len(documents), bisect.bisect(starts, starts[first] + REQUEST_BYTES, first + 1))
            places = first_texts[first_cells[first] : first_cells[end] + 1]
            low, high = places[0], places[-1]
            run = memoryview(data or b"")[bounds[low] : bounds[high]]
            request = [_numbers(bounds[low : high + 1] - bounds[low]), nulls[low:high].tobytes()]
            more = [_numbers([end - first]), _numbers(places - low)] if has_fields else []
            yield self._ask([*request, run, *more])
            if end == len(documents):
                return
            first = end

    def _ask(self, sections: Sequence[bytes | memoryview]) -> list[memoryview]:
        requests = cast(IO[bytes], self._process.stdin)
        try:
            requests.write(struct.pack("<i", sum(4 + _padded(len(section)) for section in sections)))
            for section in sections:
                requests.writelines([struct.pack("<i", len(section)), section, bytes(-len(section) % 4)])
            requests.flush()
        except BrokenPipeError:
            raise self._death() from None
        (length,) = struct.unpack("<i", self._read(4))
        return list(_sections(memoryview(self._read(length))))

    def _read(self, length: int) -> bytes:
        data = cast(IO[bytes], self._process.stdout).read(length)
        if len(data) < length:
            raise self._death()
        return data

    def _death(self) -> ResieveError:
        status = self._process.wait()
        self._errors.seek(0)
        said = self._errors.read()[-2000:].decode(errors="replace").strip()
        how = f"was killed by signal {-status}" if status < 0 else f"exited with status {status}"
        return ResieveError(f"the resieve process {how} before it had answered. {said}")


@contextlib.contextmanager
def start(command: Sequence[str], setup: Mapping[str, object], saved: bytes = b"") -> Iterator[Matcher]:
    """The process ends with the block. If Python itself dies, the end of its input ends it."""
    with tempfile.TemporaryFile() as errors:
        try:
            process = subprocess.Popen(
                [*command, "serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors
            )
        except OSError as error:
            raise ResieveError(f"cannot run {command[0]!r}: {error.strerror}. {INSTALL}") from None
        try:
            yield Matcher(process, errors, [json.dumps({"protocol": PROTOCOL, **setup}).encode(), saved])
        finally:
            process.kill()
            process.wait()
            for pipe in (process.stdin, process.stdout):
                with contextlib.suppress(BrokenPipeError):
                    cast(IO[bytes], pipe).close()


def _starts(items: pa.Array, are_lists: bool) -> "npt.NDArray[np.int64]":
    if not are_lists:
        return np.arange(len(items) + 1)
    return np.concatenate([[0], items.value_lengths().fill_null(0).to_numpy().cumsum()])


def _numbers(values: npt.ArrayLike) -> bytes:
    return np.asarray(values, "<i4").tobytes()


def _padded(length: int) -> int:
    return length + -length % 4


def _sections(message: memoryview) -> Iterator[memoryview]:
    while message:
        (length,) = struct.unpack_from("<i", message)
        yield message[4 : 4 + length]
        message = message[4 + _padded(length) :]

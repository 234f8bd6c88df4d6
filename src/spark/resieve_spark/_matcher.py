"""One `resieve serve` process. Its protocol is described in src/cli/serve-command.ts."""

import contextlib
import json
import struct
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from typing import IO, TypedDict, cast

import pyarrow as pa
import pyarrow.compute as pc

PROTOCOL = 1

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

    def __init__(self, process: "subprocess.Popen[bytes]", errors: IO[bytes], setup: bytes) -> None:
        self._process = process
        self._errors = errors
        try:
            self.problems: list[Problem] = json.loads(self._ask([setup]))["problems"]
        except ResieveError as error:
            raise ResieveError(f"{error}\n{INSTALL}") from None

    def match(self, texts: pa.Array) -> pa.ListArray:
        """For each text, the indices of the patterns that match it."""
        texts = texts.cast(pa.large_binary())
        lengths = pc.fill_null(pc.binary_length(texts), -1).to_pylist()
        parts = [self._match_part(texts[a:b], lengths[a:b]) for a, b in _split(lengths)]
        return pa.concat_arrays(parts) if parts else pa.array([], pa.list_(pa.int32()))

    def _match_part(self, texts: pa.Array, lengths: list[int]) -> pa.ListArray:
        count = len(lengths)
        reply = self._ask([struct.pack(f"<{count + 1}i", count, *lengths), _end_to_end(texts)])
        numbers = pa.Array.from_buffers(pa.int32(), len(reply) // 4, [None, pa.py_buffer(reply)])
        offsets = pa.concat_arrays([pa.array([0], pa.int32()), pc.cumulative_sum(numbers[:count])])
        return pa.ListArray.from_arrays(offsets, numbers[count:])

    def _ask(self, parts: Sequence[bytes | memoryview]) -> bytes:
        requests = cast(IO[bytes], self._process.stdin)
        try:
            requests.write(struct.pack("<i", sum(len(part) for part in parts)))
            requests.writelines(parts)
            requests.flush()
        except BrokenPipeError:
            raise self._death() from None
        (length,) = struct.unpack("<i", self._read(4))
        return self._read(length)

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
def start(command: Sequence[str], setup: bytes) -> Iterator[Matcher]:
    """The process ends with the block. If Python itself dies, the end of its input ends it."""
    with tempfile.TemporaryFile() as errors:
        try:
            process = subprocess.Popen(
                [*command, "serve"], stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=errors
            )
        except OSError as error:
            raise ResieveError(f"cannot run {command[0]!r}: {error.strerror}. {INSTALL}") from None
        try:
            yield Matcher(process, errors, setup)
        finally:
            process.kill()
            process.wait()
            for pipe in (process.stdin, process.stdout):
                with contextlib.suppress(BrokenPipeError):
                    cast(IO[bytes], pipe).close()


def _split(lengths: list[int]) -> Iterator[tuple[int, int]]:
    first = size = 0
    for index, length in enumerate(lengths):
        size += length + 4
        if size >= REQUEST_BYTES or index == len(lengths) - 1:
            yield first, index + 1
            first, size = index + 1, 0


def _end_to_end(texts: pa.Array) -> bytes | memoryview:
    """The bytes of the texts that are not null, as Arrow holds them already."""
    present = texts.drop_null()
    _, offsets, data = present.buffers()
    if len(present) == 0 or data is None:
        return b""
    bounds = memoryview(offsets).cast("B")[8 * present.offset :][: 8 * (len(present) + 1)].cast("q")
    return memoryview(data).cast("B")[bounds[0] : bounds[-1]]

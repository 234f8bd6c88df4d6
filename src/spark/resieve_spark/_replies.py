"""Makes Arrow arrays of the sections of a reply, which src/rows/arrow.ts describes."""

from collections.abc import Callable, Sequence

import pyarrow as pa
import pyarrow.compute as pc

Reply = Sequence[memoryview]
Reader = Callable[[Reply], pa.Array]


def matches_type(has_fields: bool) -> str:
    field = ",field:string" if has_fields else ""
    return f"array<struct<start:int,end:int,text:string,captures:array<string>{field}>>"


def _ints(section: memoryview) -> pa.Array:
    return pa.Array.from_buffers(pa.int32(), len(section) // 4, [None, pa.py_buffer(section)])


def _texts(kind: pa.DataType, offsets: memoryview, data: memoryview) -> pa.Array:
    return pa.Array.from_buffers(
        kind, len(offsets) // 4 - 1, [None, pa.py_buffer(offsets), pa.py_buffer(data)]
    )


def _lists(offsets: memoryview, items: pa.Array) -> pa.Array:
    return pa.ListArray.from_arrays(_ints(offsets), items)


def distinct(reply: Reply) -> pa.Array:
    """The patterns that match any text of the request, all listed under the first text."""
    found = pc.unique(_ints(reply[1]))
    ends = pa.repeat(pa.scalar(len(found), pa.int32()), len(reply[0]) // 4 - 1)
    return pa.ListArray.from_arrays(pa.concat_arrays([pa.array([0], pa.int32()), ends]), found)


def values_of(values: pa.Array) -> Reader:
    return lambda reply: _lists(reply[0], values.take(_ints(reply[1])))


def replaced(reply: Reply) -> pa.Array:
    return _texts(pa.binary(), *reply)


def pairs_type(detail: str | None, has_fields: bool) -> str:
    more = "" if detail is None else f",detail:{'int' if detail == 'count' else matches_type(has_fields)}"
    return f"array<struct<index:int{more}>>"


def pairs(detail: str | None, has_fields: bool) -> Reader:
    def read(reply: Reply) -> pa.Array:
        fields = {"index": _ints(reply[1])}
        if detail:
            fields["detail"] = _ints(reply[2]) if detail == "count" else _matches(reply[3:], has_fields)
        return _lists(reply[0], pa.StructArray.from_arrays(list(fields.values()), list(fields)))

    return read


def _matches(sections: Reply, has_fields: bool) -> pa.Array:
    offsets, starts, ends, capture_offsets, absent, *strings = sections
    captures = pc.if_else(pc.equal(_ints(absent), 0), _texts(pa.string(), *strings[2:4]), None)
    fields = {
        "start": _ints(starts),
        "end": _ints(ends),
        "text": _texts(pa.string(), *strings[:2]),
        "captures": _lists(capture_offsets, captures),
    }
    if has_fields:
        fields["field"] = _texts(pa.string(), *strings[4:])
    return _lists(offsets, pa.StructArray.from_arrays(list(fields.values()), list(fields)))

"""TELEMAC's Selafin files: big-endian Fortran records, in single precision."""

import numpy as np

from .mesh import Mesh
from .tables import Floats


def _records(content: bytes) -> list[bytes]:
    records, start = [], 0
    # The Malpasset mesh has a line end after its last record.
    while start + 4 <= len(content):
        marker = content[start : start + 4]
        end = start + 4 + int.from_bytes(marker, "big")
        if content[end : end + 4] != marker:
            raise ValueError("not a whole Selafin file")
        records.append(content[start + 4 : end])
        start = end + 4
    return records


def _floats(record: bytes) -> Floats:
    return np.frombuffer(record, ">f4").astype(np.float64)


def read_selafin(content: bytes) -> tuple[Mesh, dict[str, Floats]]:
    """The mesh, and each variable at the last stored time."""
    _title, counts, *records = _records(content)
    count = int.from_bytes(counts[:4], "big")
    names = [record[:16].decode().strip() for record in records[:count]]
    has_date = np.frombuffer(records[count], ">i4")[9] == 1
    _sizes, nodes, _boundary, x, y, *frames = records[count + (2 if has_date else 1) :]
    if not frames or len(frames) % (count + 1):
        raise ValueError("not a whole Selafin file")
    triangles = np.frombuffer(nodes, ">i4").astype(np.int64).reshape(-1, 3) - 1
    last = dict(zip(names, map(_floats, frames[-count:]), strict=True))
    return Mesh(_floats(x), _floats(y), triangles), last

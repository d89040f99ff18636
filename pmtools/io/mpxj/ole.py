"""The directory of an OLE compound file, the container of .mpp, .xls and encrypted .xlsx files."""

import struct

MAGIC = b"\xd0\xcf\x11\xe0"
_LAST = 0xFFFFFFFA  # higher numbers end a chain
_ENTRY = 128


def top_names(data: bytes) -> set[str] | None:
    """The names at the top level, so not those of embedded documents. None if the directory is damaged."""
    try:
        directory = _directory(data)
        names, seen, waiting = set(), set(), list(struct.unpack_from("<I", directory, 76))
        while waiting:
            entry = waiting.pop()
            if entry <= _LAST and entry not in seen:
                seen.add(entry)
                name, left, right = struct.unpack_from("<64s4xII", directory, entry * _ENTRY)
                names.add(name.decode("utf-16-le", "replace").partition("\0")[0])
                waiting += [left, right]
    except (struct.error, IndexError):
        return None
    return names or None


def _directory(data: bytes) -> bytes:
    shift, at, more = struct.unpack_from("<H16xI16xI", data, 30)
    size = 4096 if shift == 12 else 512
    per_sector = size // 4
    tables = list(struct.unpack_from("<109I", data, 76))
    while more <= _LAST and len(tables) * size < len(data):
        *further, more = struct.unpack_from(f"<{per_sector}I", data, (more + 1) * size)
        tables += further
    sectors: dict[int, bytes] = {}
    while at <= _LAST and at not in sectors:
        sectors[at] = data[(at + 1) * size : (at + 2) * size]
        table, place = divmod(at, per_sector)
        (at,) = struct.unpack_from("<I", data, (tables[table] + 1) * size + 4 * place)
    return b"".join(sectors.values())

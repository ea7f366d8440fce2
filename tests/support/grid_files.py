"""Small grid files for tests that need no agency's data."""

import struct

import numpy as np


def ntv2(columns: int = 41, rows: int = 41, seed: int = 1) -> bytes:
    """Bessel to WGS84 over 19° to 23° E and 42° to 46° N: about 17" west, with random ripples."""

    def record(label: str, value: int | float | str) -> bytes:
        packed = (
            value.ljust(8).encode()
            if isinstance(value, str)
            else struct.pack("<i4x" if isinstance(value, int) else "<d", value)
        )
        return label.ljust(8).encode() + packed

    header: dict[str, int | float | str] = {
        "NUM_OREC": 11,
        "NUM_SREC": 11,
        "NUM_FILE": 1,
        "GS_TYPE": "SECONDS",
        "VERSION": "",
        "SYSTEM_F": "",
        "SYSTEM_T": "",
        "MAJOR_F": 6377397.155,
        "MINOR_F": 6356078.963,
        "MAJOR_T": 6378137.0,
        "MINOR_T": 6356752.314,
        "SUB_NAME": "ALL",
        "PARENT": "NONE",
        "CREATED": "",
        "UPDATED": "",
        "S_LAT": 42 * 3600.0,
        "N_LAT": 46 * 3600.0,
        "E_LONG": -23 * 3600.0,
        "W_LONG": -19 * 3600.0,
        "LAT_INC": 14400 / (rows - 1),
        "LONG_INC": 14400 / (columns - 1),
        "GS_COUNT": rows * columns,
    }
    nodes = np.random.default_rng(seed).normal([0.5, 17, 0, 0], 0.002, (rows * columns, 4)).astype("<f4")
    return b"".join(record(*field) for field in header.items()) + nodes.tobytes() + record("END", 0)


def gtx() -> bytes:
    """A geoid over the same area that rises from 40 m by 1 m a degree to the east."""
    return struct.pack(">4d2i", 42, 19, 1, 1, 5, 5) + np.tile(np.arange(40, 45), 5).astype(">f4").tobytes()

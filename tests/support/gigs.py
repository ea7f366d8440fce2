"""The layout of IOGP's GIGS files: tab-separated rows under a header of comments."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

DEGREES_IN = {"gradians": 0.9, "second": 1 / 3600}


@dataclass
class End:
    """The columns of one CRS, x first."""

    columns: list[int]
    is_geographic: bool
    scale: float

    def points(self, rows: list[list[str]]) -> NDArray[np.float64]:
        points = np.zeros((len(rows), 3))
        for axis, column in enumerate(self.columns):
            points[:, axis] = [float(row[column]) * (self.scale if axis < 2 else 1) for row in rows]
        return points


class GigsFile:
    def __init__(self, path: Path) -> None:
        lines = path.read_text(encoding="latin-1").splitlines()
        self.header = "\n".join(line for line in lines if line.startswith("#"))
        self.rows = [
            [cell.strip() for cell in line.split("\t")] for line in lines if line.strip() and line[0] != "#"
        ]
        self.fields = re.findall(r"^# \[\d+\]: (.*)", self.header, re.MULTILINE)

    def tolerance(self, name: str, default: float | None = None) -> float:
        found = re.search(rf"# (?:Horizontal )?{name} Tolerance ?: (\S+) +(\w+)", self.header)
        if found:
            return float(found[1]) * DEGREES_IN.get(found[2], 1)
        assert default is not None, name
        return default

    def ends(self) -> list[End]:
        starts = (
            "Latitude",
            "Longitude",
            "Ellipsoidal",
            "Easting",
            "Northing",
            "Westing",
            "Southing",
            "Geocentric",
        )
        columns = [index for index, field in enumerate(self.fields) if field.startswith(starts)]
        ends = []
        for half in (columns[: len(columns) // 2], columns[len(columns) // 2 :]):
            first = self.fields[half[0]]
            if first.startswith(("Latitude", "Northing")):
                half[:2] = half[1::-1]
            ends.append(
                End(half, first.startswith("Latitude"), DEGREES_IN["gradians"] if "gradians" in first else 1)
            )
        return ends

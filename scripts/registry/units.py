"""EPSG's units of measure."""

import math
import sqlite3
from decimal import Decimal

SEXAGESIMAL = 9110
# The database gives these by rounded factors.
DEGREES_IN = {9102: 1.0, 9122: 1.0, 9105: 0.9, 9104: 1 / 3600, 9103: 1 / 60}


def sexagesimal(value: float) -> float:
    """From DD.MMSSsss."""
    digits = abs(Decimal(repr(value)))
    degrees, minutes = int(digits), int(digits % 1 * 100)
    return math.copysign(degrees + minutes / 60 + float(digits * 100 % 1 * 100) / 3600, value)


class Units:
    def __init__(self, db: sqlite3.Connection) -> None:
        self.units = {
            (row["auth_name"], row["code"]): row for row in db.execute("SELECT * FROM unit_of_measure")
        }

    def size(self, authority: str, code: int) -> float:
        """In metres, radians or years, or as a plain factor."""
        return float(self.units[authority, code]["conv_factor"])

    def plain(self, value: float, authority: str, code: int) -> float:
        """An angle in degrees, and anything else as `size` has it."""
        if code == SEXAGESIMAL:
            return sexagesimal(value)
        if self.units[authority, code]["type"] == "angle":
            return value * DEGREES_IN.get(code, math.degrees(self.size(authority, code)))
        return value * self.size(authority, code)

"""Long lists of EPSG codes, grouped by cause, in tests/pinned/. See docs/development.md."""

import itertools
import os
import textwrap
from collections.abc import Iterable, Mapping

from tests.support.server import ROOT

FOLDER = ROOT / "tests/pinned"


def in_runs(numbers: Iterable[int]) -> str:
    """Such as "1 4-7 9"."""
    runs = itertools.groupby(enumerate(sorted(numbers)), lambda pair: pair[1] - pair[0])
    lists = ([number for _, number in run] for _, run in runs)
    return " ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in lists)


def pinned(name: str) -> dict[int, str]:
    """The cause of each code. In the file, a line with a cause is followed by its indented codes."""
    causes: dict[int, str] = {}
    cause = ""
    for line in (FOLDER / f"{name}.txt").read_text().splitlines():
        if not line.startswith(" "):
            cause = line
            continue
        for run in line.split():
            first, _, last = run.partition("-")
            causes |= dict.fromkeys(range(int(first), int(last or first) + 1), cause)
    return causes


def write(name: str, causes: Mapping[int, str]) -> None:
    with (FOLDER / f"{name}.txt").open("w") as file:
        for cause in sorted(set(causes.values())):
            codes = in_runs(code for code in causes if causes[code] == cause)
            print(cause, *textwrap.wrap(codes, 106, break_on_hyphens=False), sep="\n    ", file=file)


def check_pinned(name: str, causes: Mapping[int, str]) -> None:
    """Exactly the pinned codes are refused, each for its pinned cause."""
    if os.environ.get("GEODESY_WRITE_PINNED"):
        write(name, causes)
    expected = pinned(name)
    changes = [
        f"{code}: was {expected.get(code, 'accepted')!r}, is {causes.get(code, 'accepted')!r}"
        for code in sorted({*expected, *causes})
        if expected.get(code) != causes.get(code)
    ]
    assert not changes, "\n".join(
        [f"{len(changes)} codes differ from tests/pinned/{name}.txt:", *changes[:50]]
    )

"""Interleaved runs, and their medians."""

import statistics
import time
from collections.abc import Callable
from functools import partial

from tests.support.session import Session

Work = Callable[[], object]


def seconds(work: Work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def medians(*works: Work, runs: int = 7) -> list[float]:
    """After one run of each to warm up."""
    times = [[seconds(work) for work in works] for _ in range(runs + 1)][1:]
    return [statistics.median(column) for column in zip(*times)]


def query_medians(db: Session, *queries: str, runs: int = 7) -> list[float]:
    return medians(*(partial(db.run, query) for query in queries), runs=runs)


def table(*headings: str) -> None:
    print(f"\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")


def row(*cells: object) -> None:
    print(f"| {' | '.join(map(str, cells))} |", flush=True)

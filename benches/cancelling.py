"""How long each large job runs on after it has been cancelled."""

from benches.timing import row, seconds, table
from tests.support import large_inputs
from tests.support.server import Cluster
from tests.support.session import Session

MOMENTS = 8


def delays(cluster: Cluster, db: Session) -> None:
    queries = large_inputs.load(db, with_geometries=True) | {
        "a geometry through 256 steps": large_inputs.LONG_CHAIN
    }

    def run(query: str, timeout_ms: int) -> float:
        """In a new backend, which has nothing in its cache."""
        with cluster.connect(db.name) as session:
            session.run(
                f"SET jit = off; SELECT ST_Point(1, 2), wgs2utm(44, 20); SET statement_timeout = {timeout_ms}"
            )
            return 1000 * seconds(lambda: session.attempt(query))

    table("Cancelled", "Whole job, ms", f"Longest delay at {MOMENTS} moments, ms")
    for title, query in queries.items():
        whole = run(query, 3000)
        moments = [max(1, round(whole * (k + 0.5) / MOMENTS)) for k in range(MOMENTS)]
        longest = max(run(query, moment) - moment for moment in moments)
        row(
            title,
            f"{whole:.0f}" if whole < 3000 else "over 3000",
            f"{longest:.0f}{'' if longest < 100 else ' MISSED'}",
        )

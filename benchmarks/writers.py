"""Commits a second, when several processes write to one graph."""

import time
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from threading import Barrier

from benchmarks import workloads
from benchmarks.databases import Place
from benchmarks.lab import Lab
from benchmarks.peers.dpfstore import Dpfstore, DpfstorePostgresql
from benchmarks.processes import CONTEXT
from benchmarks.shapes import SHALLOW, Table
from benchmarks.timing import expect
from benchmarks.workloads import Call

WRITERS = (1, 4, 8)


def measure_writers(lab: Lab) -> None:
    table = lab.table(SHALLOW, lab.plan.keys // 100)
    for kind in (Dpfstore, DpfstorePostgresql) if lab.server else (Dpfstore,):
        lab.results.commit_rates[kind.name] = {
            count: _commit_rate(lab, kind, table, count) for count in WRITERS
        }


def _commit_rate(lab: Lab, kind: type[Dpfstore], table: Table, writers: int) -> float:
    effort = lab.plan.target_effort
    # Each key has one writer, so that the end state does not depend on the order of the commits.
    shares: list[list[Call]] = [[] for _ in range(writers)]
    for move in workloads.lasting_moves(table, effort.calls):
        shares[hash(move.arguments[0]) % writers].append(move)

    with (
        lab.opened(kind, table) as peer,
        CONTEXT.Manager() as manager,
        ProcessPoolExecutor(writers, CONTEXT) as pool,
    ):
        ready = manager.Barrier(writers)
        jobs = [pool.submit(_write, kind, peer.place, share, ready, effort.seconds) for share in shares]
        counts, starts, ends = zip(*(job.result() for job in jobs), strict=True)
        moved = dict(
            move.arguments for share, made in zip(shares, counts, strict=True) for move in share[:made]
        )
        expect(f"the rows of {kind.name} after {writers} writers", peer.rows(), table.targets | moved)
    return float(sum(counts) / (max(ends) - min(starts)))


def _write(
    kind: type[Dpfstore], place: Place, moves: Sequence[Call], ready: Barrier, seconds: float
) -> tuple[int, float, float]:
    """Give how many of the moves there was time for, and when they began and ended."""
    with kind(place, True) as peer:
        ready.wait(timeout=60)
        made, start = 0, time.monotonic()
        while made < len(moves) and time.monotonic() - start < seconds:
            moves[made].make(peer)
            made += 1
        return made, start, time.monotonic()

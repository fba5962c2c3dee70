"""A graph that others write to: catching up with them, and the price of a server."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from time import perf_counter

import dpfstore
from benchmarks import workloads
from benchmarks.lab import Lab
from benchmarks.peers.bare import BarePostgresql
from benchmarks.peers.dpfstore import Dpfstore, DpfstorePostgresql
from benchmarks.peers.memory import DictWalk
from benchmarks.results import Outcome, as_long
from benchmarks.shapes import SHALLOW
from benchmarks.targets.writes import race_moves
from benchmarks.timing import alternate_timings, check_answers, expect, race
from benchmarks.workloads import Call

MISSED = 100


def catch_up(lab: Lab) -> Iterator[Outcome]:
    """A cost that grew with the graph would make this ratio 100."""
    rounds = 5 * lab.plan.repeats
    large, small = (lab.table(SHALLOW, size) for size in (lab.plan.keys, lab.plan.keys // 100))
    with ExitStack() as stack:
        trials = []
        for table in (large, small):
            place = stack.enter_context(lab.stored(table))
            writer, reader = (stack.enter_context(Dpfstore(place, True)).graph for _ in range(2))
            moves = workloads.lasting_moves(table, rounds * MISSED)
            batches = (moves[start : start + MISSED] for start in range(0, len(moves), MISSED))
            trials.append(partial(_time_catching_up, writer, reader, batches))
        ours, theirs = alternate_timings(rounds, *trials)
    yield as_long(f"a read after {MISSED} missed commits", ours, f"{len(small):,} keys", theirs, at_most=3)


def _time_catching_up(
    writer: dpfstore.Graph[str], reader: dpfstore.Graph[str], batches: Iterator[Sequence[Call]]
) -> float:
    moves = next(batches)
    for move in moves:
        move.make(writer)
    key, target = moves[-1].arguments
    start = perf_counter()
    found = reader[key]
    seconds = perf_counter() - start
    expect(f"the target of {key} after another handle moved it", found, target)
    return seconds


def postgresql(lab: Lab) -> Iterator[Outcome]:
    if lab.server is None:
        return
    effort = lab.plan.target_effort
    table = lab.table(SHALLOW, lab.plan.common_size)
    where = f"PostgreSQL, {len(table):,} keys"
    with lab.opened(DpfstorePostgresql, table) as graph, lab.opened(BarePostgresql, table) as bare:
        ours = graph.side(workloads.calls("depth", table, effort.calls))
        theirs = bare.side([Call("select_one", ())] * effort.calls)
        race([ours, theirs], effort)
        check_answers(ours, DictWalk.over(table), most=effort.calls)
        yield as_long(f"fresh `depth`, {where}", ours.timing, "a bare `SELECT 1`", theirs.timing, at_most=1.5)

        moves, updates = race_moves(table, graph, bare, effort)
        yield as_long(f"durable `move`, {where}", moves, "a bare committed `UPDATE`", updates, at_most=2.5)

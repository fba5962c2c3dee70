"""Getting a whole graph in: from pairs, from a file, and from its own table."""

import csv
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

import dpfstore
from benchmarks.databases import Place
from benchmarks.lab import Lab
from benchmarks.peers.bare import BareSelect, BareSqlite
from benchmarks.peers.dpfstore import Dpfstore
from benchmarks.peers.memory import DictWalk
from benchmarks.processes import open_afresh
from benchmarks.results import Outcome, as_long
from benchmarks.shapes import SHALLOW, Table
from benchmarks.timing import Timing, alternate, alternate_timings, expect, timed
from benchmarks.workloads import Call
from dpfstore.formats import import_file


def load(lab: Lab) -> Iterator[Outcome]:
    table = lab.table(SHALLOW, lab.plan.keys)
    ours, theirs = alternate_timings(
        lab.plan.repeats,
        partial(_time_load, lab, table, Dpfstore.load, Dpfstore),
        partial(_time_load, lab, table, BareSqlite.load, BareSqlite),
    )
    yield as_long("bulk load with `update`", ours, "a bare `executemany`", theirs, at_most=2)


def import_csv(lab: Lab) -> Iterator[Outcome]:
    table = lab.table(SHALLOW, lab.plan.keys)
    with lab.scratch() as scratch:
        source = scratch.file.with_suffix(".csv")
        with source.open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows([("id", "parent_id"), *table.targets.items()])

        def import_source(place: Place, table: Table) -> None:
            with dpfstore.open(place.file) as graph:
                import_file(graph, source)

        ours, theirs = alternate_timings(
            lab.plan.repeats,
            partial(_time_load, lab, table, import_source, Dpfstore),
            partial(_time_load, lab, table, Dpfstore.load, Dpfstore),
        )
    yield as_long("import of a CSV file", ours, "`update` with the same pairs", theirs, at_most=2)


def _time_load(
    lab: Lab, table: Table, load: Callable[[Place, Table], None], reader: type[Dpfstore | BareSqlite]
) -> float:
    """Time from no file to a closed one, and then check every row in it."""
    with lab.scratch() as place:
        seconds = timed(load, place, table)
        with reader(place, table.acyclic) as peer:
            expect(f"the rows that {peer.name} loaded", peer.rows(), table.targets)
    return seconds


def open_and_memory(lab: Lab) -> Iterator[Outcome]:
    table = lab.table(SHALLOW, lab.plan.keys)
    query = Call("depth", table.keys[-1:])
    with lab.stored(table) as place:
        trials = [partial(open_afresh, kind, place, True, query) for kind in (Dpfstore, BareSelect)]
        ours, theirs = alternate(lab.plan.repeats, *trials)
    expect(str(query), {opening.answer for opening in ours + theirs}, {query.make(DictWalk.over(table))})

    our_time, their_time = (Timing([opening.seconds for opening in side]) for side in (ours, theirs))
    yield as_long("open and first query", our_time, "a bare `SELECT` into a dict", their_time, at_most=2)
    memory, their_memory = (median(each.memory for each in side) / len(table) for side in (ours, theirs))
    yield Outcome("memory after open", memory, "that dict", their_memory, memory, "bytes a key", 200)
    peak = median(opening.peak_memory for opening in ours) / len(table)
    yield Outcome(
        "peak memory in open", peak, "memory after open", memory, peak / memory, "times as much", 1.5
    )

"""How times grow with the graph."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from functools import partial

from benchmarks import workloads
from benchmarks.comparison import run_heat
from benchmarks.lab import Lab
from benchmarks.peers.dpfstore import Dpfstore, DpfstoreSnapshot
from benchmarks.peers.memory import DictWalk
from benchmarks.processes import Opening, open_afresh
from benchmarks.results import Outcome, Record, as_long
from benchmarks.shapes import CHAIN, SHALLOW, TITLES, Table
from benchmarks.timing import Timing, alternate, check_answers, expect, race
from benchmarks.workloads import Call


def first_query(lab: Lab) -> Iterator[Outcome]:
    """A pause that grew with the chain would make this ratio 100."""
    large, small = (lab.table(CHAIN, size) for size in (lab.plan.keys, lab.plan.keys // 100))
    openings = _open_in_turns(lab, [large, small], lab.plan.repeats + 2)
    ours, theirs = (Timing([opening.query_seconds for opening in side]) for side in openings)
    yield as_long("first query after opening a chain", ours, f"{len(small):,} keys", theirs, at_most=3)


def tenfold(lab: Lab) -> Iterator[Outcome]:
    for shape in (SHALLOW, CHAIN):
        yield from _tenfold(lab, lab.table(shape, 10 * lab.plan.keys), lab.table(shape, lab.plan.keys))


def _tenfold(lab: Lab, large: Table, small: Table) -> Iterator[Outcome]:
    # While the large graph is at hand, it also gives the comparison its largest size.
    heat = run_heat(lab, large, (Dpfstore, DictWalk), ("follow", "depth", "move"))
    graph, against = f"{TITLES[large.shape]} of {len(large):,}", f"{len(small):,} keys"

    effort = lab.plan.target_effort
    with lab.opened(DpfstoreSnapshot, large) as one, lab.opened(DpfstoreSnapshot, small) as other:
        ours = one.side(workloads.calls("depth", large, effort.calls))
        theirs = other.side(workloads.calls("depth", small, effort.calls))
        race([ours, theirs], effort)
    check_answers(ours, DictWalk.over(large), most=3)
    check_answers(theirs, DictWalk.over(small), most=3)
    heat.records[DpfstoreSnapshot.name] = Record(timings={"depth": ours.timing})
    yield as_long(f"`depth` in a snapshot, {graph}", ours.timing, against, theirs.timing, at_most=3)

    openings = _open_in_turns(lab, [large, small], lab.plan.repeats)
    of_large, of_small = (Timing([opening.seconds for opening in side]) for side in openings)
    yield as_long(f"open and first query, {graph}", of_large, against, of_small, at_most=13)


def _open_in_turns(lab: Lab, tables: Sequence[Table], repeats: int) -> list[list[Opening]]:
    """Open each in new processes, and ask for the depth of its last key, which in a chain is the deepest."""
    queries = [Call("depth", table.keys[-1:]) for table in tables]
    with ExitStack() as stack:
        trials = [
            partial(open_afresh, Dpfstore, stack.enter_context(lab.stored(table)), True, query)
            for table, query in zip(tables, queries, strict=True)
        ]
        openings = alternate(repeats, *trials)
    for table, query, side in zip(tables, queries, openings, strict=True):
        expect(str(query), {opening.answer for opening in side}, {query.make(DictWalk.over(table))})
    return openings

"""Reads, against a walk over a dict and a recursive CTE."""

from collections.abc import Iterator

from benchmarks import workloads
from benchmarks.lab import Lab
from benchmarks.peers.base import Peer
from benchmarks.peers.cte import SqliteCte
from benchmarks.peers.dpfstore import Dpfstore, DpfstoreSnapshot
from benchmarks.peers.memory import DictWalk
from benchmarks.results import Outcome, as_fast, as_long
from benchmarks.shapes import CHAIN, FUNCTION, SHALLOW, TITLES
from benchmarks.timing import Timing, expect, race
from benchmarks.workloads import Call


def follow(lab: Lab) -> Iterator[Outcome]:
    for shape, bound in ((SHALLOW, 1), (FUNCTION, 20), (CHAIN, 5_000)):
        ours, theirs = _race_reads(lab, "follow", shape, DpfstoreSnapshot, DictWalk)
        yield as_fast(f"`follow` in a snapshot, {TITLES[shape]}", ours, "a dict walk", theirs, at_least=bound)


def depth(lab: Lab) -> Iterator[Outcome]:
    for shape, bound in ((SHALLOW, 3), (CHAIN, 5_000)):
        ours, theirs = _race_reads(lab, "depth", shape, Dpfstore, SqliteCte)
        yield as_fast(f"fresh `depth`, {TITLES[shape]}", ours, "a recursive CTE", theirs, at_least=bound)


def _race_reads(lab: Lab, work: str, shape: str, ours: type[Peer], theirs: type[Peer]) -> list[Timing]:
    effort, table = lab.plan.target_effort, lab.table(shape, lab.plan.keys)
    calls = workloads.calls(work, table, effort.calls)
    with lab.opened(ours, table) as graph, lab.opened(theirs, table) as peer:
        sides = [graph.side(calls), peer.side(calls)]
        race(sides, effort)
    return [side.timing for side in sides]


def count(lab: Lab) -> Iterator[Outcome]:
    effort = lab.plan.target_effort
    table = lab.table(SHALLOW, lab.plan.keys)
    root, leaf = Call("count_descendants", table.keys[:1]), Call("count_descendants", table.keys[-1:])
    # A splay tree answers the same question twice for nothing, so another comes before each.
    others = workloads.calls("lca", table, effort.calls // 2)
    calls = [call for number, other in enumerate(others) for call in (other, leaf if number % 2 else root)]
    with lab.opened(DpfstoreSnapshot, table) as graph:
        side = graph.side(calls)
        race([side], effort)
    expect("the counts below the root", set(side.answers[1::4]), {len(table) - 1})
    expect("the counts below a leaf", set(side.answers[3::4]), {0})
    of_root, of_leaf = Timing(side.timing.samples[1::4]), Timing(side.timing.samples[3::4])
    yield as_long("`count_descendants` of the root, in a snapshot", of_root, "of a leaf", of_leaf, at_most=3)

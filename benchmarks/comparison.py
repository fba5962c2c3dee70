"""Every peer on every shape, side by side."""

from collections.abc import Sequence
from contextlib import ExitStack

from benchmarks import shapes, workloads
from benchmarks.databases import Place
from benchmarks.lab import Lab
from benchmarks.peers import PEERS
from benchmarks.peers.base import Peer
from benchmarks.peers.dpfstore import Dpfstore
from benchmarks.processes import open_afresh
from benchmarks.results import Heat, Record
from benchmarks.shapes import Table
from benchmarks.timing import Side, expect, race, timed
from benchmarks.workloads import READS, WORK, Call


def compare(lab: Lab, shape: str) -> None:
    if shape in shapes.MADE_UP:
        for size in lab.plan.sizes:
            run_heat(lab, lab.table(shape, size))
    elif table := shapes.real(shape, lab.data):
        run_heat(lab, table)
    else:
        lab.results.left_out.append(f"the {shapes.TITLES[shape]}, whose file is not in the `--data` folder")


def run_heat(lab: Lab, table: Table, kinds: Sequence[type[Peer]] = PEERS, work: Sequence[str] = WORK) -> Heat:
    lab.say(f"  {shapes.TITLES[table.shape]}, {len(table):,} keys")
    heat = Heat(table.shape, len(table))
    kinds = [kind for kind in kinds if len(table) <= kind.most_keys and (lab.server or not kind.needs_server)]
    with ExitStack() as stack:
        url = stack.enter_context(lab.database()) if any(kind.needs_server for kind in kinds) else None
        places: dict[type[Peer], Place] = {}
        for kind in kinds:
            if obstacle := kind.obstacle(table):
                heat.obstacles[kind.name] = obstacle
            elif kind.reads_from:
                places[kind], heat.records[kind.name] = places[kind.reads_from], Record()
            else:
                places[kind] = Place(stack.enter_context(lab.scratch()).file, url)
                heat.records[kind.name] = _load_and_open(kind, places[kind], table)
        lab.keep(table, places[Dpfstore])

        peers = [stack.enter_context(kind(place, table.acyclic)) for kind, place in places.items()]
        heat.obstacles |= {peer.name: why for peer in peers if (why := peer.obstacle_to_moves(table))}
        for name in work:
            able = [p for p in peers if name in p.work and (name in READS or p.name not in heat.obstacles)]
            for side in _run_work(lab, table, name, able):
                heat.records[side.name].timings[name] = side.timing
    lab.results.heats.append(heat)
    return heat


def _load_and_open(kind: type[Peer], place: Place, table: Table) -> Record:
    load_seconds = timed(kind.load, place, table)
    key = table.keys[-1]
    opening = open_afresh(kind, place, table.acyclic, Call("follow", (key, 1)))
    expect(f"the target of {key} when {kind.name} is opened", opening.answer, table.targets[key])
    return Record(load_seconds, opening)


def _run_work(lab: Lab, table: Table, work: str, peers: Sequence[Peer]) -> list[Side]:
    effort = lab.plan.comparison_effort
    calls = workloads.calls(work, table, effort.calls)
    sides = [peer.side(calls) for peer in peers]
    race(sides, effort)
    if work == "contract":
        _check_children(table, sides)
    elif work in ("move", "mix"):
        for side in sides:
            _undo_last_move(table, side)
    return sides


def _undo_last_move(table: Table, side: Side) -> None:
    """Peers stop at different calls, some with a key away from home. All begin the next work alike."""
    key, target = next(call.arguments for call in reversed(side.calls_made) if call.method == "move")
    expect(f"the target of {key} after a move by {side.name}", _target(side, key), target)
    if target != table.targets[key]:
        Call("move", (key, table.targets[key])).make(side.subject)


def _check_children(table: Table, sides: Sequence[Side]) -> None:
    """Check that children of the keys that every peer contracted have passed to the survivors."""
    made = min((side.calls_made for side in sides), key=len)
    survivors = {key: table.targets[key] for _, (key,) in made}
    moved = [(key, survivors[target]) for key, target in table.targets.items() if target in survivors]
    for child, survivor in moved[:20]:
        for side in sides:
            expect(f"the target of {child} after a contract by {side.name}", _target(side, child), survivor)


def _target(side: Side, key: str) -> object:
    return Call("follow", (key, 1)).make(side.subject)

"""Record what concurrent clients ask and are told, and check that one order of commits explains it all.

Every commit also puts a unique stamp at the front of a chain of keys, the journal. So the table itself
tells which commits landed and in what order, even those whose client never learnt their fate.
"""

import contextlib
import dataclasses
import enum
import itertools
import random
import time

import dpfstore
from tests.support.model import Model

KEYS = list("abcdefghij")
JOURNAL = "journal"
OUTAGES = (dpfstore.ConflictError, dpfstore.StorageError)


class Fate(enum.Enum):
    COMMITTED = enum.auto()
    FAILED = enum.auto()
    UNKNOWN = enum.auto()
    READ = enum.auto()


@dataclasses.dataclass
class Event:
    """One transaction, snapshot or single call, timed by a clock that all processes share."""

    stamp: str
    began: float = dataclasses.field(default_factory=time.monotonic)
    ended: float = 0.0
    fate: Fate = Fate.READ
    version: int | None = None
    # How far the version moves if it commits. In a joined block, each write counts.
    growth: int = 1
    error: str | None = None
    calls: list = dataclasses.field(default_factory=list)

    def call(self, graph, name, *arguments):
        self.calls.append((name, arguments, answer(graph, name, arguments)))


def answer(graph, name, arguments):
    """What a graph or the model says to a call: its result, or the class of its refusal."""
    try:
        return getattr(graph, name)(*arguments)
    except (KeyError, ValueError) as refusal:
        return type(refusal)


class _ChangeOfMindError(Exception):
    pass


class Client:
    """Makes random calls on a graph, and keeps each with its answer in `events`.

    It carries on after the errors in `tolerate`. Given a `host` engine, its blocks join transactions on that.
    """

    def __init__(self, graph, name, tolerate=(), host=None):
        self._graph, self._name, self._tolerate, self._host = graph, name, tolerate, host
        self._random = random.Random(name)
        self.events = []

    def run(self, steps):
        for _ in range(steps):
            self.step()
        return self.events

    def step(self):
        kinds = [self.transaction, self.single_write, self.rollback, self.snapshot, self.single_read]
        return self.record(self._random.choices(kinds, weights=[4, 2, 1, 2, 4])[0])

    def record(self, action):
        event = Event(f"{self._name}/{len(self.events)}")
        try:
            action(event)
        except self._tolerate as error:
            event.fate = Fate.UNKNOWN if "unknown" in str(error) else Fate.FAILED
            event.error = repr(error)
        event.ended = time.monotonic()
        self.events.append(event)
        return event

    def transaction(self, event):
        with self._block():
            self._read_and_write(event)
        event.fate = Fate.COMMITTED

    def single_write(self, event):
        self._graph.subdivide(JOURNAL, event.stamp)
        event.fate = Fate.COMMITTED

    def rollback(self, event):
        try:
            with self._block():
                self._read_and_write(event)
                raise _ChangeOfMindError
        except _ChangeOfMindError:
            event.fate = Fate.FAILED

    def snapshot(self, event):
        with self._graph.snapshot():
            event.version = self._graph.version
            for _ in range(4):
                event.call(self._graph, *self._some_read())

    def single_read(self, event):
        event.call(self._graph, *self._random.choice([self._some_read(), ("get", JOURNAL)]))

    @contextlib.contextmanager
    def _block(self):
        with contextlib.ExitStack() as stack:
            joined = [stack.enter_context(self._host.begin())] if self._host else []
            with self._graph.transaction(*joined):
                yield

    def _read_and_write(self, event):
        event.version = self._graph.version
        for _ in range(self._random.randint(1, 3)):
            event.call(self._graph, *self._some_read())
            event.call(self._graph, *self._some_write())
        self._graph.subdivide(JOURNAL, event.stamp)
        if self._host:
            event.growth = self._graph.version - event.version
            assert event.growth > 0

    def _some_read(self):
        key, other = self._random.sample(KEYS, 2)
        reads = [("path", key), ("follow", key, 10**20), ("lca", key, other), ("descendants", key)]
        return self._random.choice([*reads, ("count_descendants", key), ("aliases",), ("cycles",)])

    def _some_write(self):
        key, other, third = self._random.sample(KEYS, 3)
        moves = [("move", key, other), ("__setitem__", key, other), ("update", {key: other, third: key})]
        others = [
            ("contract", key),
            ("drop_alias", key),
            ("subdivide", key, other),
            ("delete", key, "promote"),
        ]
        return self._random.choice(moves + others)


def begin(graph):
    """Give a new graph the state that every history starts from, and return its version."""
    graph.update(dict.fromkeys([JOURNAL, *KEYS]))
    return graph.version


def check(events, graph, first_version):
    """Fail unless replaying the commits on the model explains every answer, and ends in `graph`.

    With no `first_version`, version numbers are not checked: on Galera, a client that lost its connection
    may add a commit of nothing.
    """
    if first_version is None:
        events = [dataclasses.replace(event, version=None) for event in events]
    stamps = graph.path(JOURNAL)[:0:-1]
    commits = _commits_in_order(events, stamps)
    versions = list(itertools.accumulate((commit.growth for commit in commits), initial=first_version or 0))
    states = _replay(commits, versions, graph.acyclic)
    for event in events:
        earliest, latest = _states_while(event, commits)
        if event.fate is Fate.COMMITTED:
            assert stamps.index(event.stamp) >= earliest, f"out of order: {event} precedes an older commit"
        elif event.calls:  # What a transaction read before it rolled back has to be right too.
            assert any(
                event.version in (None, versions[count]) and _explains(states[count].copy(), event)
                for count in range(earliest, latest + 1)
            ), f"unexplained read: no version that was current at the time gives {event}"
    journal = dict(itertools.pairwise([JOURNAL, *reversed(stamps), None]))
    assert first_version is None or graph.version == versions[-1], (
        "wrong version: it does not count the commits"
    )
    assert dict(graph.items()) == states[-1].targets | journal, "wrong end: the commits made other pointers"
    assert graph.aliases() == states[-1].aliases(), "wrong end: the commits made other aliases"


def _commits_in_order(events, stamps):
    acknowledged = {event.stamp for event in events if event.fate is Fate.COMMITTED}
    possible = {event.stamp: event for event in events if event.fate in (Fate.COMMITTED, Fate.UNKNOWN)}
    assert not (lost := acknowledged - set(stamps)), f"lost commits: {sorted(lost)}"
    assert not (ghosts := set(stamps) - set(possible)), f"failed but committed: {sorted(ghosts)}"
    return [possible[stamp] for stamp in stamps]


def _replay(commits, versions, acyclic):
    """The model after none of the commits, after one, and so on."""
    states = [Model(dict.fromkeys([JOURNAL, *KEYS]), acyclic)]
    for commit, version in zip(commits, versions, strict=False):
        model = states[-1].copy()
        assert commit.version in (None, version), f"wrong version: {commit} came after version {version}"
        assert _explains(model, commit), f"unexplained commit: {commit} after version {version}"
        # Only the journal's front is ever read, and the model would be slow with the whole chain.
        model.targets.pop(model[JOURNAL], None)
        model[JOURNAL] = commit.stamp
        states.append(model)
    return states


def _states_while(event, commits):
    """The least and the most commits that `event` can have seen."""
    numbered = list(enumerate(commits, 1))
    done = [n for n, commit in numbered if commit.fate is Fate.COMMITTED and commit.ended < event.began]
    begun = [n for n, commit in numbered if commit.began < event.ended]
    return max(done, default=0), max(begun, default=0)


def _explains(model, event):
    return all(answer(model, name, arguments) == seen for name, arguments, seen in event.calls)

"""What a run has measured."""

from dataclasses import dataclass, field

from benchmarks.processes import Opening
from benchmarks.timing import Timing


@dataclass(frozen=True)
class Outcome:
    """One target: what dpfstore did, what it was held against, and the bound on the one over the other."""

    work: str
    ours: Timing | float  # A plain number is bytes for each key.
    against: str
    theirs: Timing | float
    measured: float
    unit: str
    bound: float
    at_least: bool = False

    @property
    def met(self) -> bool:
        return self.measured >= self.bound if self.at_least else self.measured <= self.bound


def as_fast(work: str, ours: Timing, against: str, theirs: Timing, *, at_least: float) -> Outcome:
    ratio = theirs.median / ours.median
    return Outcome(work, ours, against, theirs, ratio, "times as fast", at_least, at_least=True)


def as_long(work: str, ours: Timing, against: str, theirs: Timing, *, at_most: float) -> Outcome:
    return Outcome(work, ours, against, theirs, ours.median / theirs.median, "times as long", at_most)


@dataclass
class Record:
    """What was measured of one peer on one graph."""

    load_seconds: float | None = None
    opening: Opening | None = None
    timings: dict[str, Timing] = field(default_factory=dict)


@dataclass
class Heat:
    """All the peers on one graph, by name."""

    shape: str
    size: int
    records: dict[str, Record] = field(default_factory=dict)
    obstacles: dict[str, str] = field(default_factory=dict)

    def timing(self, peer: str, work: str) -> Timing | None:
        return self.records.get(peer, Record()).timings.get(work)


@dataclass
class Results:
    outcomes: list[Outcome] = field(default_factory=list)
    heats: list[Heat] = field(default_factory=list)
    commit_rates: dict[str, dict[int, float]] = field(default_factory=dict)  # By database, then by writers.
    left_out: list[str] = field(default_factory=list)

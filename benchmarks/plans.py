"""How big each form of the benchmark is."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Effort:
    """How long one side of a race goes on: for `calls` or `seconds`, whichever ends first."""

    calls: int
    seconds: float
    fewest: int  # Calls that it makes however slow it is.


@dataclass(frozen=True)
class Plan:
    name: str
    keys: int  # The size at which targets are measured. Some also use a part of it, or ten times it.
    target_effort: Effort
    repeats: int  # Of work that is one long call, such as a load.
    sizes: tuple[int, ...]  # Of every made-up shape in the comparison. One is `common_size`.
    real_tables: bool
    comparison_effort: Effort

    @property
    def common_size(self) -> int:
        """The size at which every peer takes part."""
        return self.keys // 10


FULL = Plan(
    name="full",
    keys=1_000_000,
    target_effort=Effort(calls=50_000, seconds=2.0, fewest=9),
    repeats=3,
    sizes=(1_000, 100_000, 1_000_000),
    real_tables=True,
    comparison_effort=Effort(calls=20_000, seconds=0.25, fewest=3),
)
QUICK = Plan(
    name="quick",
    keys=100_000,
    target_effort=Effort(calls=10_000, seconds=0.5, fewest=9),
    repeats=1,
    sizes=(1_000, 10_000),
    real_tables=False,
    comparison_effort=Effort(calls=2_000, seconds=0.05, fewest=3),
)
TINY = Plan(
    name="tiny",
    keys=2_000,
    target_effort=Effort(calls=100, seconds=0.05, fewest=5),
    repeats=1,
    sizes=(200,),
    real_tables=False,
    comparison_effort=Effort(calls=40, seconds=0.02, fewest=12),
)

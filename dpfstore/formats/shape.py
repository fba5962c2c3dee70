"""The overall figures of a mapping from key to target."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Shape:
    keys: int
    roots: int
    depth: int
    cycles: list[list[Any]]


def measure(pointers: Mapping[Any, Any]) -> Shape:
    """Walk each key once. Every target must be a key or None.

    It needs no database, so an import can find a forbidden loop before it creates one.
    """
    depths: dict[Any, int] = {None: -1}
    cycles: list[list[Any]] = []
    walking = -2
    roots = 0
    for key, target in pointers.items():
        roots += target is None or target == key
        if (depth := depths.get(target)) is not None:
            depths.setdefault(key, depth + 1)
            continue
        walk = []
        while (depth := depths.get(key)) is None:
            depths[key] = walking
            walk.append(key)
            key = pointers[key]
        if depth == walking:
            entry = walk.index(key)
            cycles.append(walk[entry:])
            depths.update(dict.fromkeys(walk[entry:], 0))
            del walk[entry:]
            depth = 0
        for key in reversed(walk):
            depths[key] = depth = depth + 1
    return Shape(len(pointers), roots, max(0, max(depths.values())), cycles)

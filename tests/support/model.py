"""A plain dict with the meaning of every call, each found by walking. The tests' source of truth."""

import copy

from dpfstore import errors


class Model:
    def __init__(self, pairs=(), acyclic=False):
        self.targets = {}
        self.merged = {}
        self.acyclic = acyclic
        self.update(pairs)

    def copy(self):
        twin = copy.copy(self)
        twin.targets, twin.merged = dict(self.targets), dict(self.merged)
        return twin

    def canonical(self, key):
        key = self.merged.get(key, key)
        if key not in self.targets:
            raise errors.UnknownKeyError(key)
        return key

    def __contains__(self, key):
        return key in self.targets or key in self.merged

    def __getitem__(self, key):
        return self.targets[self.canonical(key)]

    def __len__(self):
        return len(self.targets)

    def get(self, key, default=None):
        return self[key] if key in self else default  # noqa: SIM401

    def items(self):
        return self.targets.items()

    def aliases(self):
        return dict(self.merged)

    def path(self, key):
        key, seen = self.canonical(key), {}
        while key is not None and key not in seen:
            seen[key] = None
            key = self.targets[key]
        return list(seen)

    def cycle(self, key):
        path = self.path(key)
        again = self.targets[path[-1]]
        return [] if again is None else path[path.index(again) :]

    def follow(self, key, k):
        path = self.path(key)
        if k < len(path):
            return path[k]
        cycle = self.cycle(key)
        return cycle[(k - len(path)) % len(cycle)] if cycle else None

    def follow_many(self, keys, k):
        steps = [k] * len(keys) if isinstance(k, int) else k
        return [self.follow(key, each) for key, each in zip(keys, steps, strict=True)]

    def distance(self, key, other):
        path, other = self.path(key), self.canonical(other)
        return path.index(other) if other in path else None

    def reaches(self, key, other):
        return self.distance(key, other) is not None

    def depth(self, key):
        return len(self.path(key)) - max(1, self.cycle_length(key))

    def ancestor_at(self, key, d):
        depth = self.depth(key)
        return self.path(key)[depth - d] if d <= depth else None

    def root(self, key):
        if self.cycle_length(key) > 1:
            raise errors.CycleError(key)
        return self.path(key)[-1]

    def cycle_length(self, key):
        return len(self.cycle(key))

    def on_cycle(self, key):
        return self.canonical(key) in self.cycle(key)

    def cycle_entry(self, key):
        return next(iter(self.cycle(key)), None)

    def lca(self, key, *others):
        walks = [set(self.path(other)) for other in others]
        return next((step for step in self.path(key) if all(step in walk for walk in walks)), None)

    def connected(self, key, other):
        return self.lca(key, other) is not None

    def count_descendants(self, key):
        return len(self.descendants(key))

    def component_size(self, key):
        key = self.canonical(key)
        return sum(self.connected(key, other) for other in self.targets)

    def cycles(self):
        cycles = (self.cycle(key) for key in sorted(self.targets))
        return sorted(map(list, {tuple(self.cycle(min(cycle))) for cycle in cycles if cycle}))

    def roots(self):
        return sorted(key for key, target in self.targets.items() if target in (None, key))

    def children(self, key):
        key = self.canonical(key)
        return sorted(other for other, target in self.targets.items() if target == key != other)

    def descendants(self, key, max_depth=None):
        key = self.canonical(key)

        def below(parent, depth):
            for child in self.children(parent):
                if child != key and (max_depth is None or depth <= max_depth):
                    yield child
                    yield from below(child, depth + 1)

        return list(below(key, 1))

    def update(self, pairs):
        before = dict(self.targets) if self.acyclic else None
        for key, target in pairs.items() if hasattr(pairs, "items") else pairs:
            key, target = self.merged.get(key, key), self.merged.get(target, target)
            self.targets[key] = target
            if target is not None:
                self.targets.setdefault(target, None)
        if self.acyclic and any(map(self.cycle, self.targets)):
            self.targets = before
            raise errors.CycleError

    def __setitem__(self, key, target):
        self.update([(key, target)])

    def move(self, key, target):
        key = self.canonical(key)
        self[key] = None if target is None else self.canonical(target)

    def add(self, key, target=None):
        if key in self:
            raise errors.DuplicateKeyError(key)
        self[key] = target if target in (None, key) else self.canonical(target)

    def subdivide(self, key, new):
        target = self[key]
        self.add(new, target)
        self[key] = new

    def contract(self, key):
        key = self.canonical(key)
        survivor = self.targets[key]
        if survivor in (None, key):
            raise errors.RootError(key)
        del self.targets[key]
        self.merged[key] = key
        for mapping in self.targets, self.merged:
            mapping.update({other: survivor for other, target in mapping.items() if target == key})
        return survivor

    def delete(self, key, children="refuse"):
        key = self.canonical(key)
        below, target = self.children(key), self.targets[key]
        if below and children == "refuse":
            raise errors.InUseError(key)
        gone = {key, *(self.descendants(key) if children == "cascade" else ())}
        self.targets.update(dict.fromkeys(below, target if children == "promote" and target != key else None))
        self.targets = {other: target for other, target in self.targets.items() if other not in gone}
        self.merged = {alias: other for alias, other in self.merged.items() if other not in gone}
        return len(gone)

    def __delitem__(self, key):
        self.delete(key)

    def drop_alias(self, alias):
        if alias not in self.merged:
            raise errors.UnknownKeyError(alias)
        del self.merged[alias]

    def pop(self, key, *default):
        if default and key not in self:
            return default[0]
        target = self[key]
        self.delete(key)
        return target

    def setdefault(self, key, default=None):
        if key not in self:
            self[key] = default
        return self[key]

    def clear(self):
        self.targets, self.merged = {}, {}

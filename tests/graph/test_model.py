"""Every call against a plain dict, with rollbacks, reopens and a second handle."""

import os
import uuid

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

import dpfstore
from tests.support import spies
from tests.support.agreement import assert_same, assert_same_at, assert_same_whole
from tests.support.model import Model

NAMES = {
    str: ["a", "A", "a ", "á", "1", "None", "'", "😀", "%s"],
    int: [0, 1, -1, 2, 10, 7, 2**63 - 1, -(2**63), 1000],
    uuid.UUID: [uuid.UUID(int=7**power) for power in range(9)],
}
keys = st.integers(0, 8)
targets = st.none() | keys | keys
steps = st.integers(0, 12) | st.sampled_from([2**31 - 1, 2**31, 2**63, 10**100])


class Machine(RuleBasedStateMachine):
    def __init__(self, url):
        super().__init__()
        self.url, self.name = url, os.urandom(8).hex()
        self.blocks, self.handles = [], []

    @initialize(
        key_type=st.sampled_from(list(NAMES)),
        acyclic=st.sampled_from([False, False, True]),
        pairs=st.lists(st.tuples(keys, targets), max_size=12),
    )
    def start(self, key_type, acyclic, pairs):
        self.names = dict(enumerate(NAMES[key_type])) | {None: None}
        self.model = Model(acyclic=acyclic)
        self.graph, self.other = self.open(acyclic=acyclic), self.open()
        self.update(pairs)

    def open(self, **options):
        self.handles.append(dpfstore.open(self.url, self.name, **options))
        return self.handles[-1]

    def teardown(self):
        while self.blocks:
            self.roll_back()
        for handle in self.handles:
            handle.close()

    @rule(call=st.sampled_from(["__setitem__", "move", "add", "setdefault", "pop"]), key=keys, at=targets)
    def point(self, call, key, at):
        assert_same(self.graph, self.model, call, self.names[key], self.names[at])

    @rule(pairs=st.lists(st.tuples(keys, targets), max_size=8))
    def update(self, pairs):
        assert_same(self.graph, self.model, "update", [(self.names[k], self.names[t]) for k, t in pairs])

    @rule(key=keys, new=keys)
    def subdivide(self, key, new):
        assert_same(self.graph, self.model, "subdivide", self.names[key], self.names[new])

    @rule(key=keys)
    def contract(self, key):
        assert_same(self.graph, self.model, "contract", self.names[key])

    @rule(call=st.sampled_from(["__delitem__", "pop", "drop_alias"]), key=keys)
    def remove(self, call, key):
        assert_same(self.graph, self.model, call, self.names[key])

    @rule(key=keys, children=st.sampled_from(["refuse", "promote", "detach", "cascade"]))
    def delete(self, key, children):
        assert_same(self.graph, self.model, "delete", self.names[key], children)

    @rule()
    def popitem(self):
        if any(not self.model.children(key) for key in self.model.targets):
            key, target = self.graph.popitem()
            assert self.model.pop(key) == target
        else:
            with pytest.raises(dpfstore.InUseError if self.model.targets else KeyError):
                self.graph.popitem()

    @precondition(lambda self: len(self.model.merged) > 1)
    @rule()
    def clear(self):
        assert_same(self.graph, self.model, "clear")

    @rule(key=keys, other=keys, third=keys, k=steps)
    def ask(self, key, other, third, k):
        with self.graph.snapshot():
            assert_same_at(self.graph, self.model, self.names[key], self.names[other], self.names[third], k)

    @rule()
    def begin(self):
        block = self.graph.transaction()
        block.__enter__()
        self.blocks.append((block, self.model.copy()))

    @precondition(lambda self: self.blocks)
    @rule()
    def commit(self):
        self.blocks.pop()[0].__exit__(None, None, None)

    @precondition(lambda self: self.blocks)
    @rule()
    def roll_back(self):
        block, self.model = self.blocks.pop()
        assert not block.__exit__(RuntimeError, RuntimeError(), None)

    @precondition(lambda self: not self.blocks)
    @rule(reopen=st.booleans())
    def change_handle(self, reopen):
        if reopen:
            self.graph.close()
            self.graph = self.open()
        self.graph, self.other = self.other, self.graph

    @rule()
    def reload(self):
        self.graph.reload()

    @rule()
    def look_from_outside(self):
        with spies.loads() as loads, self.other.snapshot():
            assert_same_whole(self.other, self.blocks[0][1] if self.blocks else self.model)
        assert not loads

    @invariant()
    def index_table_and_model_agree(self):
        self.graph.verify()
        with self.graph.snapshot():
            assert_same_whole(self.graph, self.model)


def test_every_call_agrees_with_a_dict(common_url, server):
    examples = 120 if server is None else 20
    run_state_machine_as_test(
        lambda: Machine(common_url), settings=settings(max_examples=examples, stateful_step_count=40)
    )

"""The two places where section 3.4 of the paper is wrong. docs/internals.md explains both."""

import pytest

from tests.support.agreement import assert_same_everywhere
from tests.support.model import Model


@pytest.mark.parametrize("length", [1, 2, 3, 7])
def test_cycle_has_one_key_more_than_the_depth_of_the_hidden_target(graph, length):
    graph.update({key: (key + 1) % length for key in range(length)} | {-2: -1, -1: 0})
    with graph.snapshot():
        assert graph.cycle_length(-2) == length
        for k in [*range(2, 4 * length + 3), 10**18, 10**100]:
            assert graph.follow(-2, k) == (k - 2) % length


@pytest.mark.parametrize("moved", "abc")
def test_key_on_a_cycle_may_leave_it_for_another_component(graph, moved):
    pairs = {"a": "b", "b": "c", "c": "a", "tail": "a", "x": "y", "y": None}
    graph.update(pairs)
    graph[moved] = "x"
    assert graph.cycles() == []
    assert {graph.root(key) for key in pairs} == {"y"}
    assert_same_everywhere(graph, Model(pairs | {moved: "x"}))

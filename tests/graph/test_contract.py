import contextlib
import itertools

import pytest

import dpfstore
from tests.support import spies
from tests.support.agreement import assert_same, assert_same_everywhere, assert_same_whole
from tests.support.model import Model
from tests.support.stored import rows_changed, stored_rows

TREE = {"a": "root", "b": "a", "c": "b", "d": "b", "e": "a"}


def test_contract_writes_one_row_for_a_hub(graph, common_url):
    graph.update({-1: -2} | {key: -1 - key % 2 for key in range(2000)})
    before = stored_rows(common_url, graph)
    assert graph.contract(-1) == -2
    assert rows_changed(before, stored_rows(common_url, graph)) == {"-1"}
    assert graph.children(-2) == list(range(2000))


@pytest.mark.parametrize("length", [2, 3])
def test_cycle_contracts_to_a_self_pointer_whichever_key_holds_the_hidden_pointer(open_graph, length):
    graph = open_graph()
    for closing, order in itertools.product(range(length), itertools.permutations(range(length))):
        graph.clear()
        model = Model()
        # The pointer that is set last closes the cycle, and so is the hidden one.
        for key in sorted(range(length), key=lambda key: key == closing):
            assert_same(graph, model, "update", {key: (key + 1) % length, 10 + key: key})
        for key in order[:-1]:
            assert_same(graph, model, "contract", key)
            assert_same_everywhere(graph, model)
        assert graph.cycles() == [[order[-1]]]
        with pytest.raises(dpfstore.RootError):
            graph.contract(order[0])
        graph.reload()
        assert_same(graph, model, "move", order[0], None)
        assert_same_everywhere(graph, model)


def test_aliases_follow_their_key_when_it_is_contracted_too(graph):
    graph.update(TREE)
    graph.contract("c")
    graph.contract("b")
    assert graph.contract("c") == "root"
    assert graph.aliases() == dict.fromkeys("abc", "root")
    assert graph.children("b") == ["d", "e"]


def test_every_write_takes_an_alias_for_its_key(graph):
    calls = [
        ("__setitem__", "b", None),
        ("__setitem__", "new", "b"),
        ("move", "e", "b"),
        ("add", "new", "b"),
        ("add", "b"),
        ("subdivide", "b", "new"),
        ("subdivide", "e", "b"),
        ("setdefault", "b", "e"),
        ("pop", "b"),
        *(("delete", "b", policy) for policy in ("promote", "detach", "cascade")),
    ]
    for call in calls:
        graph.clear()
        model = Model()
        for step in ("update", TREE), ("contract", "b"), call:
            assert_same(graph, model, *step)
        assert_same_whole(graph, model)


def test_aliases_survive_a_reopen_and_a_replay(open_graph):
    writer, reader, model = open_graph(), open_graph(), Model()
    for step in ("update", TREE), ("contract", "c"), ("contract", "b"):
        assert_same(writer, model, *step)
    with spies.loads() as loads:
        assert_same_everywhere(reader, model)
    assert not loads
    assert_same_everywhere(open_graph(), model)


@pytest.mark.parametrize("call", [("contract", "b"), ("delete", "a", "cascade"), ("drop_alias", "c")])
def test_savepoint_undoes_it_and_keeps_the_rest(open_graph, call):
    graph, model = open_graph(), Model()
    with graph.transaction():
        for step in ("update", TREE), ("contract", "c"):
            assert_same(graph, model, *step)
        with contextlib.suppress(RuntimeError), graph.transaction():
            assert_same(graph, model.copy(), *call)
            raise RuntimeError
    assert_same_everywhere(graph, model)
    assert_same_everywhere(open_graph(), model)


def test_name_is_free_again_after_drop_alias(open_graph):
    graph = open_graph()
    graph.update(TREE)
    graph.contract("c")
    graph.contract("b")
    with pytest.raises(dpfstore.DuplicateKeyError, match=r"alias of 'a'\. Use drop_alias"):
        graph.add("b")
    graph.drop_alias("b")
    graph.add("b", "d")
    for handle in graph, open_graph():
        assert handle.path("b") == ["b", "d", "a", "root"]
        assert handle.aliases() == {"c": "a"}


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (("contract", "root"), dpfstore.RootError, "it is a root"),
        (("contract", "loop"), dpfstore.RootError, "it is a root"),
        (("contract", "nobody"), dpfstore.UnknownKeyError, "no key 'nobody'"),
        (("drop_alias", "a"), dpfstore.UnknownKeyError, "is a key, not an alias"),
        (("drop_alias", "nobody"), dpfstore.UnknownKeyError, "no key 'nobody'"),
        (("delete", "a", "orphan"), ValueError, "one of 'refuse', 'promote', 'detach', 'cascade'"),
        (("delete", "a", None), ValueError, "not None"),
        (("descendants", "a", -1), ValueError, "max_depth must not be negative"),
    ],
)
def test_bad_call_says_why_and_changes_nothing(graph, call, error, words):
    graph.update(TREE | {"loop": "loop"})
    with pytest.raises(error, match=words):
        getattr(graph, call[0])(*call[1:])
    assert graph.version == 1
    assert_same_whole(graph, Model(TREE | {"loop": "loop"}))

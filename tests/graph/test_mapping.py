import copy
import pickle
from collections.abc import MutableMapping

import pytest

import dpfstore
from tests.support import spies
from tests.support.stored import rows_changed, stored_rows

PAIRS = {"a": "b", "b": "c", "c": None}


@pytest.fixture
def small():
    with dpfstore.open(":memory:") as graph:
        graph.update(PAIRS)
        yield graph


def test_graph_reads_as_a_dict_does(small):
    assert isinstance(small, MutableMapping)
    assert small == dict(small) == PAIRS
    assert small.keys() & {"a", "z"} == {"a"}
    assert ("a", "b") in small.items()
    assert sorted(small.values(), key=str) == [None, "b", "c"]
    assert (None in small.values(), "a" in small.values()) == (True, False)
    assert (small.get("c", "absent"), small.get("z", "absent")) == (None, "absent")
    assert dpfstore.Graph[str].__args__ == (str,)


def test_pop_and_setdefault_behave_as_in_a_dict(small):
    assert (small.setdefault("a", "z"), small.setdefault("d", "e")) == ("b", "e")
    assert (small.pop("d"), small.pop("d", "absent")) == ("e", "absent")
    with pytest.raises(KeyError):
        small.pop("d")
    with pytest.raises(dpfstore.InUseError):
        small.pop("b", "absent")


def test_update_takes_keywords_and_may_read_the_graph(small):
    small.update(((key.upper(), small.root(key)) for key in small), d="A")
    small.update(small)
    assert small == PAIRS | {"A": "c", "B": "c", "C": "c", "d": "A"}


def test_update_judges_acyclic_on_the_end_state_and_the_last_pair_wins(open_graph):
    graph = open_graph(acyclic=True)
    graph["a"] = "b"
    graph.update([("b", "a"), ("a", "a"), ("a", None)])
    assert graph == {"b": "a", "a": None}


def test_iteration_shows_one_version_while_the_graph_changes(small):
    seen = {}
    for key, target in small.items():
        seen[key] = target
        small.clear()
    assert seen == PAIRS


def test_items_take_one_statement(graph):
    graph.update(PAIRS)
    with spies.statements() as statements:
        assert dict(iter(graph.items())) == PAIRS
    assert len(statements) == 1


@pytest.mark.parametrize(
    ("call", "rows"),
    [
        (("__setitem__", "x", "y"), {"x", "y"}),
        (("move", "b", None), {"b"}),
        (("add", "x", "b"), {"x"}),
        (("subdivide", "b", "x"), {"b", "x"}),
        (("__delitem__", "a"), {"a"}),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else "",
)
def test_write_touches_only_its_own_rows(graph, common_url, call, rows):
    graph.update(PAIRS)
    before = stored_rows(common_url, graph)
    getattr(graph, call[0])(*call[1:])
    assert rows_changed(before, stored_rows(common_url, graph)) == rows


@pytest.mark.parametrize("duplicate", [pickle.dumps, copy.copy, copy.deepcopy])
def test_graph_is_not_copied(small, duplicate):
    with pytest.raises(TypeError, match="Open it again"):
        duplicate(small)


def test_prompt_shows_a_summary(small):
    small.update({"x": "y", "y": "x"})
    small.contract("a")
    assert repr(small) == "<dpfstore.Graph 'default': 4 str keys, 1 alias, 1 root, 1 cycle, version 3>"
    small.close()
    assert repr(small) == "<dpfstore.Graph 'default': closed>"


def test_notebook_shows_a_sample_with_keys_as_text():
    with dpfstore.open(":memory:", "<b>\x1b") as graph:
        graph.update({f"<script>{number}": None for number in range(25)})
        page = graph._repr_html_()
    assert page.count("&lt;script&gt;") == 10
    assert "and 15 more" in page
    assert not any(markup in page for markup in ("<script", "<b>", "\x1b"))


@pytest.mark.parametrize("size", [99, 100, 101, 5_000, 5_001, 12_345])
def test_bulk_writes_of_any_size_are_stored_whole(open_graph, size):
    graph, follower = open_graph(), open_graph()
    pairs = {key * 7919 % size: key // 2 * 7919 % size for key in range(size)}
    graph.update(pairs)
    with graph.transaction():
        for key in range(size - 1, size // 4, -1):
            graph.delete(key * 7919 % size)
            del pairs[key * 7919 % size]
            graph.add(-key, 0)
            pairs[-key] = 0
        graph.contract(1 - size)
        del pairs[1 - size]
    for handle in follower, open_graph():
        assert dict(handle.items()) == pairs
        assert handle.aliases() == {1 - size: 0}


def test_update_takes_the_result_of_a_query(graph, engine):
    with engine.connect() as connection:
        graph.update(connection.exec_driver_sql("SELECT 2, 1 UNION ALL SELECT 3, 2"))
    assert graph.path(3) == [3, 2, 1]

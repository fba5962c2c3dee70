"""Each mistake gets its named error, with the cause in plain words, and changes nothing."""

import enum
import inspect
import pickle
import uuid

import numpy as np
import pytest

import dpfstore
from tests.support.databases import run_sql

START = {"a": "b", "b": None}
WRITES = {
    "set key": lambda graph, key: graph.__setitem__(key, "a"),
    "set target": lambda graph, key: graph.__setitem__("a", key),
    "move key": lambda graph, key: graph.move(key, "a"),
    "move target": lambda graph, key: graph.move("a", key),
    "add key": lambda graph, key: graph.add(key),
    "add target": lambda graph, key: graph.add("new", key),
    "update": lambda graph, key: graph.update([("fine", "a"), (key, "a")]),
    "subdivide": lambda graph, key: graph.subdivide("a", key),
    "setdefault": lambda graph, key: graph.setdefault(key),
    "contract": lambda graph, key: graph.contract(key),
}


@pytest.fixture
def untouched(open_graph):
    """A graph that the test must leave as it was."""
    graph = open_graph(acyclic=True)
    graph.update(START)
    yield graph
    assert (dict(graph.items()), graph.version) == (START, 1)
    graph.verify()


@pytest.mark.parametrize(
    ("key", "error", "words"),
    [
        (1, dpfstore.KeyTypeError, "its type is int, and this graph's keys are str"),
        (b"a", dpfstore.KeyTypeError, "its type is bytes"),
        (["a"], dpfstore.KeyTypeError, "its type is list"),
        ("", dpfstore.InvalidKeyError, "it is empty"),
        ("é" * 1024 + "a", dpfstore.InvalidKeyError, "2,049 bytes"),
        ("a\0b", dpfstore.InvalidKeyError, "NUL"),
        ("a\ud800", dpfstore.InvalidKeyError, "lone surrogate"),
    ],
    ids=["int", "bytes", "list", "empty", "overlong", "NUL", "surrogate"],
)
def test_bad_key_is_refused_by_every_write_and_found_by_no_read(untouched, key, error, words):
    for write in WRITES.values():
        with pytest.raises(error, match=words):
            write(untouched, key)
    assert key not in untouched
    assert untouched.get(key, "absent") == "absent"
    with pytest.raises(dpfstore.UnknownKeyError):
        untouched.depth(key)


@pytest.mark.parametrize(
    "lookalike", ["1", True, 1.0, np.bool_(True), np.float64(1), uuid.UUID(int=1)], ids=repr
)
def test_one_is_not_confused_with_what_equals_it(graph, lookalike):
    graph[1] = 2
    assert lookalike not in graph
    with pytest.raises(dpfstore.UnknownKeyError, match="this graph's keys are int"):
        graph[lookalike]
    with pytest.raises(dpfstore.KeyTypeError):
        graph[lookalike] = 2
    with pytest.raises(dpfstore.KeyTypeError):
        del graph[lookalike]
    assert graph[1] == 2


@pytest.mark.parametrize("key", [2**63, -(2**63) - 1, 10**5000], ids=["high", "low", "huge"])
def test_int_key_must_fit_64_bits(graph, key):
    with pytest.raises(dpfstore.InvalidKeyError, match="64 signed bits"):
        graph[key] = None
    assert graph.key_type is None


def test_numpy_and_enum_keys_are_stored_as_plain_ones(open_graph):
    graph = open_graph()
    graph.update([*np.array([[1, 2]]), (enum.IntEnum("Level", "one two three").three, np.uint8(1))])
    assert graph.follow_many(np.array([3, 1]), np.array([2, 0])) == [2, 1]
    assert graph.follow(np.int32(3), np.int64(1)) == 1
    assert {type(key) for key in graph} == {int}
    assert dict(open_graph().items()) == {1: 2, 2: None, 3: 1}


def test_failed_first_write_leaves_the_key_type_open(graph):
    with pytest.raises(dpfstore.KeyTypeError):
        graph[1] = "one"
    graph["one"] = None
    assert graph.key_type is str


@pytest.mark.parametrize(
    ("k", "error"),
    [(-1, ValueError), (1.5, TypeError), (2.0, TypeError), (True, TypeError), (None, TypeError)],
)
def test_steps_must_be_a_whole_number_from_zero(untouched, k, error):
    for call, arguments in [
        (untouched.follow, ("a", k)),
        (untouched.ancestor_at, ("a", k)),
        (untouched.follow_many, ([], k)),
        (untouched.follow_many, (["a"], [k])),
    ]:
        with pytest.raises(error, match=r"^[kd] must"):
            call(*arguments)


def test_follow_many_needs_a_collection_and_one_k_for_each(untouched):
    with pytest.raises(TypeError, match="use follow"):
        untouched.follow_many("ab", 1)
    with pytest.raises(ValueError, match="1 numbers for 2 keys"):
        untouched.follow_many(["a", "b"], [1])


def test_loop_in_an_acyclic_graph_is_shown(untouched):
    with pytest.raises(dpfstore.CycleError, match="b -> a -> b"):
        untouched["b"] = "a"
    with pytest.raises(dpfstore.CycleError, match="c -> c"):
        untouched.add("c", "c")
    with pytest.raises(dpfstore.CycleError, match=r"\(92 more\)"):
        untouched.update({str(key): str((key + 1) % 100) for key in range(100)})


def test_iterable_that_raises_halfway_writes_nothing(untouched):
    def pairs():
        yield "c", "a"
        raise OSError("the file went away")

    with pytest.raises(OSError, match="went away"):
        untouched.update(pairs())


@pytest.mark.parametrize(
    "item", ["ab", 7, ("a",), ["a", "b", "c"], {"a", "b"}], ids=lambda item: type(item).__name__
)
def test_update_takes_only_pairs(untouched, item):
    with pytest.raises((TypeError, ValueError), match="takes pairs"):
        untouched.update([("c", "a"), item])


def test_strict_writes_need_their_keys_as_stated(untouched):
    for call in ("move", "x", "a"), ("move", "a", "x"), ("add", "c", "x"), ("subdivide", "x", "c"):
        with pytest.raises(dpfstore.UnknownKeyError, match="no key 'x'"):
            getattr(untouched, call[0])(*call[1:])
    for call in ("add", "a"), ("subdivide", "a", "b"):
        with pytest.raises(dpfstore.DuplicateKeyError):
            getattr(untouched, call[0])(*call[1:])


def test_closed_graph_refuses_every_call(graph):
    graph.update(START)
    graph.close()
    graph.close()
    calls = [
        len,
        list,
        lambda g: g.depth("a"),
        lambda g: g.version,
        lambda g: g.add("c"),
        lambda g: g.verify(),
    ]
    calls += [lambda g: g.reload(), lambda g: g.snapshot().__enter__(), lambda g: g.transaction().__enter__()]
    for call in calls:
        with pytest.raises(dpfstore.ClosedError, match="is closed"):
            call(graph)
    assert graph.key_type is str


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ("SET target = '9' WHERE p.key = '1'", "no row of its own: 1 -> 9"),
        ("SET target = 'x' WHERE p.key = '1'", "does not belong in a graph that holds int keys"),
        ("SET is_alias = true WHERE p.key = '2'", "the alias 2 has no target"),
        ("SET is_alias = true, target = '1' WHERE true", "loop of aliases"),
    ],
    ids=["dangling", "wrong type", "alias of nothing", "alias loop"],
)
def test_rows_that_form_no_graph_are_named(open_graph, common_url, change, words):
    graph = open_graph()
    graph[1] = 2
    run_sql(common_url, f"UPDATE dpfstore_pointer AS p {change} AND graph = :name", name=graph.name)
    with pytest.raises(dpfstore.CorruptionError):
        graph.verify()
    for call in open_graph, graph.reload, graph.roots:
        with pytest.raises(dpfstore.CorruptionError, match=words):
            call()


def test_every_error_survives_pickling():
    errors = [item for _, item in inspect.getmembers(dpfstore.errors, inspect.isclass)]
    assert len(errors) > 14
    for kind in errors:
        copy = pickle.loads(pickle.dumps(kind("the 'message'")))
        assert isinstance(copy, dpfstore.Error)
        assert (type(copy), str(copy)) == (kind, "the 'message'")

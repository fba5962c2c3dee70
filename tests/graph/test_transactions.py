import contextlib
import threading
from concurrent.futures import ThreadPoolExecutor, wait

import pytest

import dpfstore
from tests.support import spies
from tests.support.databases import run_sql


def test_rolled_back_move_is_not_visible(open_graph):
    graph = open_graph()
    graph["a"] = "b"
    with spies.loads() as loads:
        with pytest.raises(KeyboardInterrupt), graph.transaction():
            graph["a"] = "c"
            assert graph.path("a") == ["a", "c"]
            raise KeyboardInterrupt
        assert dict(graph.items()) == {"a": "b", "b": None}
    assert not loads
    assert open_graph()["a"] == "b"


def test_inner_block_is_undone_alone_and_outer_undoes_all(graph):
    with graph.transaction():
        graph.add("kept")
        with contextlib.suppress(RuntimeError), graph.transaction():
            with graph.transaction():
                graph["kept"] = "undone"
            raise RuntimeError
    assert (dict(graph.items()), graph.version) == ({"kept": None}, 1)


def test_failed_call_leaves_its_transaction_usable(open_graph):
    graph = open_graph(acyclic=True)
    with graph.transaction():
        graph["a"] = "b"
        with pytest.raises(dpfstore.CycleError):
            graph.update({"c": "a", "b": "c"})
        graph["d"] = "a"
    assert dict(open_graph().items()) == {"a": "b", "b": None, "d": "a"}


def test_rollback_forgets_the_key_type_that_it_settled(graph):
    with contextlib.suppress(RuntimeError), graph.transaction():
        graph[1] = 2
        assert graph.key_type is int
        raise RuntimeError
    graph["a"] = "b"
    assert graph.key_type is str


def test_version_grows_only_with_a_change(graph):
    graph["a"] = "b"
    graph["a"] = "b"
    graph.update({})
    with graph.transaction():
        graph["a"] = None
        graph["a"] = "b"
    assert graph.version == 1
    graph["a"] = None
    assert graph.version == 2


def test_another_handle_sees_a_write_only_once_it_commits(open_graph):
    writer, reader = open_graph(), open_graph()
    with writer.transaction():
        writer["a"] = "b"
        assert "a" not in reader
    assert reader["a"] == "b"


def test_another_thread_never_sees_a_write_that_is_rolled_back(graph):
    asking = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        with contextlib.suppress(RuntimeError), graph.transaction():
            graph["a"] = "b"
            answer = pool.submit(lambda: asking.set() or "a" in graph)
            asking.wait()
            wait([answer], timeout=0.05)
            raise RuntimeError
        assert answer.result() is False


def test_second_handle_replays_the_log_and_does_not_reload(open_graph):
    writer = open_graph()
    writer.update({key: key + 1 for key in range(500)})
    reader = open_graph()
    for key in range(250):
        writer.move(key, 500)
    with spies.loads() as loads:
        assert reader.depth(0) == 1
        assert reader == writer
    assert not loads


def test_fresh_read_is_one_statement(graph):
    graph["a"] = "b"
    with spies.statements() as statements:
        graph.depth("a")
    assert len(statements) == 1


def test_snapshot_holds_one_version_and_runs_no_sql(open_graph):
    writer, reader = open_graph(), open_graph()
    writer["a"] = "b"
    with reader.snapshot():
        writer["a"] = "c"
        with spies.statements() as statements, reader.snapshot():
            assert (reader["a"], len(reader), reader.version, reader.key_type) == ("b", 2, 1, str)
            reader.verify()
        assert not statements
    assert reader["a"] == "c"


def test_snapshot_refuses_writes_even_inside_a_transaction(graph):
    with graph.transaction():
        graph["a"] = "b"
        with graph.snapshot():
            assert graph["a"] == "b"
            for call in graph.clear, graph.reload, graph.transaction().__enter__:
                with pytest.raises(dpfstore.ReadOnlyError, match="snapshot"):
                    call()
        graph["c"] = "a"
    assert len(graph) == 3


def test_closing_inside_a_transaction_commits_nothing_and_says_so(open_graph):
    graph = open_graph()
    with pytest.raises(dpfstore.ClosedError), graph.transaction():
        graph["a"] = "b"
        graph.close()
    other = open_graph(timeout=1)
    other["c"] = None
    assert list(other) == ["c"]


def test_blocks_that_end_out_of_order_fail_and_write_nothing(graph):
    first, second = graph.transaction(), graph.transaction()
    first.__enter__()
    second.__enter__()
    graph["a"] = "b"
    for block in first, second:
        with pytest.raises(dpfstore.StorageError, match="did not commit"):
            block.__exit__(None, None, None)
    graph["c"] = None
    assert list(graph) == ["c"]


def test_direct_sql_is_found_by_verify_and_taken_by_reload(graph, common_url):
    graph.update({"a": "b", "c": "b"})
    change = "UPDATE dpfstore_pointer AS p SET target = 'c' WHERE p.key = 'a' AND graph = :name"
    run_sql(common_url, change, name=graph.name)
    with pytest.raises(dpfstore.CorruptionError, match="'a' has 'c' in the table but 'b' in memory"):
        graph.verify()
    graph.reload()
    assert graph.path("a") == ["a", "c", "b"]
    graph.verify()


def test_loop_written_into_an_acyclic_graph_is_reported_and_can_be_mended(open_graph, common_url):
    graph = open_graph(acyclic=True)
    graph["a"] = "b"
    run_sql(common_url, "UPDATE dpfstore_pointer SET target = 'b' WHERE graph = :name", name=graph.name)
    graph.reload()
    with pytest.raises(dpfstore.CorruptionError, match="b -> b"):
        graph.verify()
    graph["b"] = None
    graph.verify()


def test_block_cannot_be_entered_twice(graph):
    block = graph.transaction()
    with block:
        graph["a"] = "b"
        with pytest.raises(RuntimeError, match="only once"), block:
            pass
    assert graph["a"] == "b"


def test_write_on_a_handle_that_has_been_alone_is_judged_by_what_another_then_wrote(open_graph):
    graph, other = open_graph(acyclic=True), open_graph()

    def after_other_sets(key, target):
        for _ in range(2):
            graph.update({"a": None, "b": None})
        other[key] = target

    after_other_sets("b", "a")
    with pytest.raises(dpfstore.CycleError):
        graph.move("a", "b")
    after_other_sets("new", None)
    graph.move("a", "new")
    assert other["a"] == "new"
    after_other_sets("a", "b")
    graph["a"] = None
    assert other["a"] is None
    after_other_sets("a", "b")
    graph["b"] = "new"
    assert graph.path("a") == other.path("a") == ["a", "b", "new"]

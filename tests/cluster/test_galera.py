"""Three MariaDB nodes that all take writes. Locks are local to each, and conflicts show at COMMIT."""

import contextlib
import uuid

import pytest
import sqlalchemy as sa

import dpfstore
from tests.support import history
from tests.support.clusters import galera_cluster
from tests.support.load import Load
from tests.support.workers import FORK, PATIENCE, in_processes, wait_until

pytestmark = pytest.mark.cluster


@pytest.fixture(scope="module")
def nodes():
    with galera_cluster(3) as nodes:
        yield nodes


def new_database(nodes):
    name = f"test_{uuid.uuid4().hex}"
    nodes[0].sql(f"CREATE DATABASE {name}")
    for node in nodes:
        wait_until(lambda node=node: (name,) in node.sql("SHOW DATABASES"), "every node has the database")
    return [node.url.set(database=name) for node in nodes]


@pytest.fixture
def urls(nodes):
    """An empty database, as reached through each node."""
    return new_database(nodes)


@pytest.fixture
def graphs(urls):
    with contextlib.ExitStack() as stack:
        yield [stack.enter_context(dpfstore.open(url, acyclic=True)) for url in urls]


def test_first_opens_on_every_node_at_once_all_succeed(nodes):
    def open_and_write(urls, number):
        with dpfstore.open(urls[number % 3]) as graph:
            graph[number] = None

    for _ in range(5):
        urls = new_database(nodes)
        in_processes(6, lambda number, urls=urls: open_and_write(urls, number))
        with dpfstore.open(urls[0], migrate=False) as graph:
            assert sorted(graph) == list(range(6))


@pytest.mark.parametrize("callers_engine", [False, True], ids=["own connections", "caller's engine"])
def test_read_on_one_node_sees_the_commit_just_made_on_another(graphs, urls, callers_engine):
    engine = sa.create_engine(urls[1])
    with dpfstore.open(engine if callers_engine else urls[1]) as reader:
        for number in range(100):
            # Many rows, so that the other node takes a while to apply them.
            graphs[0].update({str(key): f"target {number}" for key in range(100)})
            assert reader["99"] == f"target {number}"
    engine.dispose()


def test_joined_block_on_one_node_sees_the_commit_just_made_on_another(graphs, urls):
    engine = sa.create_engine(urls[1])
    with dpfstore.open(engine) as reader:
        for number in range(100):
            graphs[0].update({str(key): f"target {number}" for key in range(100)})
            with engine.begin() as connection, reader.transaction(connection):
                assert reader["99"] == f"target {number}"
    engine.dispose()


def test_exactly_one_of_two_opposite_moves_on_two_nodes_succeeds(graphs):
    pairs = [(f"a{n}", f"b{n}") for n in range(100)]
    graphs[2].update(dict.fromkeys(key for pair in pairs for key in pair))
    together = FORK.Barrier(2)

    def move_each(side):
        won = {}
        for pair in pairs:
            together.wait(PATIENCE)
            with contextlib.suppress(dpfstore.CycleError):
                graphs[side].move(pair[side], pair[1 - side])
                won[pair[side]] = pair[1 - side]
        return won

    first, second = in_processes(2, move_each)
    won = first | second
    assert [(a in won) + (b in won) for a, b in pairs] == [1] * len(pairs)
    assert {key: target for key, target in graphs[2].items() if target} == won


def test_block_that_loses_to_another_node_raises_and_leaves_nothing(graphs):
    first, second, third = graphs
    first.update({"a": None, "b": None})
    with pytest.raises(dpfstore.ConflictError), first.transaction():
        first.move("a", "b")
        second.move("b", "a")
    assert dict(first) == dict(second) == dict(third) == {"a": None, "b": "a"}


def test_one_order_of_commits_explains_every_read_on_every_node(urls, graphs):
    first_version = history.begin(graphs[0])
    with Load(urls * 2, tolerate=dpfstore.ConflictError) as load:
        load.wait_for_commits(50)
    assert any(event.error for event in load.events)
    for graph in graphs:
        history.check(load.events, graph, first_version)


def test_node_that_is_cut_off_gives_no_old_answer_and_takes_no_write(nodes, urls, graphs):
    with dpfstore.open(urls[2], timeout=2) as cut_off:
        cut_off["a"] = "old"
        with nodes[2].isolated():
            graphs[0]["a"] = "new"
            with pytest.raises(dpfstore.StorageError):
                cut_off["a"]
            with pytest.raises(dpfstore.StorageError):
                cut_off["b"] = None
        assert dict(cut_off) == {"a": "new", "old": None, "new": None}


def test_writers_lose_nothing_when_their_node_is_cut_off_under_load(nodes, urls, graphs):
    history.begin(graphs[0])
    with Load(urls * 2, tolerate=history.OUTAGES) as load:
        load.wait_for_commits(10)
        with nodes[1].isolated():
            load.wait_for_commits(10, clients=[0, 2, 3, 5])
        load.wait_for_commits(10)
    for graph in graphs:
        history.check(load.events, graph, first_version=None)


def test_writers_on_every_node_lose_nothing_when_one_node_is_killed(nodes, urls, graphs):
    history.begin(graphs[0])
    with Load(urls * 2, tolerate=history.OUTAGES) as load:
        load.wait_for_commits(30)
        nodes[2].kill()
        load.wait_for_commits(30, clients=[0, 1, 3, 4])
        assert nodes[0].status("wsrep_cluster_size") == "2"
        nodes[2].start()
        load.wait_for_commits(30)
    assert any("cannot connect" in (event.error or "") for event in load.events)
    for graph in graphs:
        history.check(load.events, graph, first_version=None)
        graph.verify()

"""Writers that collide: opposite moves, and transactions that read before they write."""

import pytest

import dpfstore
from tests.support.workers import FORK, PATIENCE, Process, in_processes, in_threads

WRITERS, QUOTA = 8, 10


def test_exactly_one_of_two_opposite_moves_succeeds(open_graph, truth):
    pairs = [(f"a{n}", f"b{n}") for n in range(40)]
    graph = open_graph(acyclic=True)
    graph.update(dict.fromkeys(key for pair in pairs for key in pair))
    together = FORK.Barrier(2)

    def move_each(side):
        mine, won = open_graph(), {}
        for pair in pairs:
            key, target = pair[side], pair[1 - side]
            together.wait(PATIENCE)
            try:
                mine.move(key, target)
                won[key] = target
            except dpfstore.CycleError:
                assert mine[target] == key
        return won

    first, second = in_processes(2, move_each)
    won = first | second
    assert [(a in won) + (b in won) for a, b in pairs] == [1] * len(pairs)
    assert {key: target for key, target in truth.agreed_with(graph).items() if target} == won


class Counting:
    """Writers who add one to a counter. None lets up until all have had their quota, so none may starve."""

    def __init__(self, graph, writers):
        self._graph = graph
        self._done = FORK.RawArray("i", writers)
        self._failed = FORK.Event()
        graph["count"] = "0"

    def write(self, graph, number):
        seen = []
        try:
            while min(self._done) < QUOTA and not self._failed.is_set():
                with graph.transaction():
                    seen.append(int(graph["count"]))
                    graph["count"] = str(seen[-1] + 1)
                assert int(graph["count"]) > seen[-1]
                self._done[number] += 1
        except BaseException:
            self._failed.set()
            raise
        return seen

    def check(self, results):
        assert min(map(len, results)) >= QUOTA
        assert sorted(count for seen in results for count in seen) == list(range(sum(self._done)))
        assert self._graph["count"] == str(sum(self._done))
        self._graph.verify()


def test_processes_and_threads_lose_no_update_and_none_starves(graph, open_graph):
    counting = Counting(graph, 2 * WRITERS)
    processes = [Process(lambda n: counting.write(open_graph(), n), WRITERS + n) for n in range(WRITERS)]
    try:
        results = in_threads(WRITERS, lambda n: counting.write(graph, n))
        counting.check(results + [process.result() for process in processes])
    finally:
        for process in processes:
            process.kill()


def test_threads_with_a_handle_each_lose_no_update_and_none_starves(graph, open_graph):
    counting = Counting(graph, WRITERS)
    counting.check(in_threads(WRITERS, lambda n: counting.write(open_graph(), n)))


@pytest.mark.parametrize("handles", [1, 2, WRITERS])
def test_a_pool_of_one_connection_neither_deadlocks_nor_starves(open_graph, one_connection, handles):
    graphs = [open_graph(one_connection) for _ in range(handles)]
    counting = Counting(graphs[0], WRITERS)
    counting.check(in_threads(WRITERS, lambda n: counting.write(graphs[n % handles], n)))


def test_joined_and_own_transactions_share_a_pool_of_one_connection(open_graph, one_connection):
    graph = open_graph(one_connection)
    graph["count"] = "0"

    def add_one():
        graph["count"] = str(int(graph["count"]) + 1)

    def write(number):
        for _ in range(QUOTA):
            if number % 2:
                with one_connection.begin() as connection, graph.transaction(connection):
                    add_one()
            else:
                with graph.transaction():
                    add_one()
            with graph.snapshot():
                assert graph["count"] == str(len(graph) - 2)

    in_threads(WRITERS, write)
    assert graph["count"] == str(WRITERS * QUOTA)

"""What staying current costs, counted in statements and bytes."""

from tests.support.kinds import on_servers
from tests.support.workers import in_threads


def chain(length):
    return {number: number + 1 for number in range(length)}


def test_catching_up_reads_the_log_and_not_the_graph(open_graph, engine, statements):
    writer = open_graph()
    writer.update(chain(3000))
    reader = open_graph(engine)
    assert reader.depth(0) == 3000
    assert any("dpfstore_pointer" in statement for statement in statements)
    statements.clear()
    writer.move(10, 2000)
    writer.contract(5)
    writer.delete(2500, children="promote")
    assert reader.depth(0) == 1009
    assert any("dpfstore_change" in statement for statement in statements)
    assert not any("dpfstore_pointer" in statement for statement in statements)


@on_servers
def test_bytes_to_catch_up_grow_with_the_changes_and_not_with_the_graph(open_graph, proxy):
    writer, reader = open_graph(), open_graph(proxy.url)

    def cost(missed):
        len(reader)
        for number in range(missed):
            writer[-1] = number
        before = proxy.bytes_answered
        assert reader[-1] == missed - 1
        return proxy.bytes_answered - before

    writer.update(chain(100))
    small = cost(5)
    writer.update(chain(10_000))
    large = cost(5)
    assert large < 1.5 * small
    assert large < cost(100) < 20 * large


@on_servers
def test_fresh_read_is_one_round_trip(open_graph, proxy):
    graph = open_graph(proxy.url)
    graph.update(chain(10))
    for _ in range(10):  # A driver may prepare a statement that it has seen a few times.
        graph.depth(0)
    proxy.requests.clear()
    assert [graph.follow(0, steps) for steps in range(10)] == list(range(10))
    assert len(proxy.requests) == 10


@on_servers
def test_handle_holds_two_connections_at_most(open_graph, proxy):
    graph, most = open_graph(proxy.url), []

    def work(number):
        for step in range(10):
            graph[number] = step
            assert number in graph
            most.append(proxy.connections)

    in_threads(8, work)
    assert 1 <= max(most) <= 2

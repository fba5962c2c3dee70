"""One very large commit, and very many small ones."""

import pytest

import dpfstore
from tests.support.databases import run_sql
from tests.support.kinds import on_mariadb, on_one_driver_each
from tests.support.servers import throwaway
from tests.support.truth import Truth

DEFAULT_PACKET = 16 * 2**20


def chain_larger_than(size, filler="x"):
    keys = [f"{number:08}" + (filler * 2000)[:2000] for number in range(size // 4000 + 2)]
    chain = dict(zip(keys, [*keys[1:], None], strict=True))
    assert sum(len(key) + len(target or "") for key, target in chain.items()) > size
    return chain


def test_bulk_write_larger_than_a_packet_succeeds(url, server):
    mariadb = server and server.get_backend_name() != "postgresql"
    chain = chain_larger_than(
        run_sql(url, "SELECT @@max_allowed_packet")[0][0] if mariadb else DEFAULT_PACKET
    )
    with dpfstore.open(url) as writer, dpfstore.open(url) as follower, Truth(url) as truth:
        writer.update(chain)
        assert dict(follower.items()) == truth.pointers() == chain
        assert follower.version == 1


@on_mariadb
def test_writes_of_every_size_fit_a_small_packet_limit(own_server):
    packet = 2**16
    own_server.sql(f"SET GLOBAL max_allowed_packet = {packet}")
    with dpfstore.open(own_server.url) as writer, dpfstore.open(own_server.url) as follower:
        writer["stays"] = None
        for size in range(packet // 8, 3 * packet, packet // 8):
            chain = chain_larger_than(size, filler="'\\")  # Escaping doubles these.
            writer.update(chain)
            assert dict(follower.items()) == chain | {"stays": None}
            writer.delete(max(chain), children="cascade")
            assert list(follower) == ["stays"]


@pytest.fixture
def quick_url(server, tmp_path):
    """A database that does not wait for the disk, which would make so many commits take minutes."""
    if server is None:
        yield "sqlite:///file:/many-commits?vfs=memdb&uri=true"
        return
    with throwaway(server) as own:
        yield own.url


@on_one_driver_each
@pytest.mark.timeout(1200)
def test_log_stays_bounded_over_100_000_commits(quick_url):
    with dpfstore.open(quick_url) as graph, Truth(quick_url) as truth:
        lengths = []
        for commit in range(100_000):
            graph["tip"] = str(commit % 10)
            if commit % 997 == 0:
                lengths.append(truth.log_length())
        assert graph.version == 100_000
        assert 1000 <= max(*lengths, truth.log_length()) <= 1100
        assert truth.agreed_with(graph)["tip"] == "9"

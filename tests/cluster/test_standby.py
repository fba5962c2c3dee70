"""A PostgreSQL primary and its streaming standby, which is then promoted."""

import pytest

import dpfstore
from tests.support import history
from tests.support.clusters import Standby
from tests.support.load import Load
from tests.support.proxy import Proxy
from tests.support.servers import HOST
from tests.support.truth import Truth
from tests.support.workers import wait_until

pytestmark = pytest.mark.cluster


@pytest.fixture
def stream(primary):
    """The line from the primary to the standby."""
    with Proxy(primary.url) as proxy:
        yield proxy


@pytest.fixture
def standby(primary, stream):
    with Standby(primary.url.drivername) as standby:
        standby.install(stream)
        standby.start()
        yield standby


@pytest.fixture
def either(primary, standby):
    """A URL for whichever of the two takes writes. The standby comes first, to be passed over."""
    hosts = "&".join(f"host={HOST}:{server.port}" for server in (standby, primary))
    return f"{primary.url.drivername}://dpfstore@/postgres?{hosts}&target_session_attrs=read-write"


def test_standby_serves_readonly_handles(primary, standby):
    with dpfstore.open(primary.url) as writer:
        writer["a"] = "b"
        standby.wait_for(primary)
        with dpfstore.open(standby.url, readonly=True) as reader:
            for depth in range(2, 20):
                writer.subdivide("a", str(depth))
                standby.wait_for(primary)
                assert reader.depth("a") == depth
            with reader.snapshot():
                assert reader.version == writer.version
            reader.reload()
            reader.verify()
            with pytest.raises(dpfstore.ReadOnlyError):
                reader["c"] = "a"
        assert dpfstore.graphs(standby.url) == ["default"]


def test_write_to_a_standby_fails_and_says_why(primary, standby):
    with dpfstore.open(primary.url) as writer:
        writer["a"] = "b"
    standby.wait_for(primary)
    with pytest.raises(dpfstore.StorageError, match="read-only"), dpfstore.open(standby.url) as graph:
        graph["c"] = "a"


def test_handles_carry_on_through_a_promotion_under_load(primary, standby, either):
    # With a synchronous standby, no acknowledged commit may be lost.
    primary.sql("ALTER SYSTEM SET synchronous_standby_names = '*'")
    primary.sql("SELECT pg_reload_conf()")
    state = "SELECT sync_state FROM pg_stat_replication"
    wait_until(lambda: primary.sql(state) == [("sync",)], "the standby is synchronous")
    with dpfstore.open(either) as graph:
        first_version = history.begin(graph)
        standby.wait_for(primary)
        with dpfstore.open(standby.url, readonly=True) as reader:
            with Load([either] * 4, tolerate=history.OUTAGES) as load:
                load.wait_for_commits(30)
                primary.kill()
                standby.promote()
                load.wait_for_commits(30)
            assert any(event.error for event in load.events)
            for handle in graph, reader:
                history.check(load.events, handle, first_version)
                handle.verify()


@pytest.mark.parametrize("writes_since", [0, 2, 3], ids=["older", "the same version", "newer"])
def test_handles_follow_the_table_when_the_promotion_lost_commits(
    primary, standby, stream, either, writes_since
):
    with dpfstore.open(either) as reader, dpfstore.open(either) as writer, Truth(standby.url) as truth:
        writer["kept"] = None
        standby.wait_for(primary)
        stream.cut_all(stay_down=True)
        writer["lost"] = "kept"
        writer["lost too"] = "lost"
        assert reader.depth("lost too") == 2

        primary.kill()
        standby.promote()
        expected = {"kept": None}
        with dpfstore.open(either) as newcomer:
            for number in range(writes_since):
                newcomer[f"new {number}"] = expected[f"new {number}"] = "kept"

        assert truth.agreed_with(reader) == expected
        with pytest.raises(dpfstore.UnknownKeyError):
            writer.move("lost", None)
        writer["after"] = "kept"
        assert truth.agreed_with(writer) == truth.agreed_with(reader) == expected | {"after": "kept"}

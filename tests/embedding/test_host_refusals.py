"""What cannot be joined is refused with the reason, and nothing is written."""

import pytest
import sqlalchemy as sa
from sqlalchemy import orm

import dpfstore
from tests.embedding.staff import START, Base, assert_hired, hire


def assert_refused(chart, host, reason, error=dpfstore.JoinError):
    with pytest.raises(error, match=reason), chart.transaction(host):
        chart["refused"] = "cto"


def test_twin_graph_in_another_database_is_refused(chart, url, make_engine):
    with dpfstore.open(url, chart.name) as twin, make_engine(url).begin() as connection:
        assert_refused(chart, connection, "another database")
        assert len(twin) == 0
    assert dict(chart.items()) == START


def test_database_without_the_tables_is_refused_and_its_transaction_goes_on(chart, url, make_engine):
    for elsewhere in url, "sqlite://":
        with make_engine(elsewhere).begin() as connection:
            assert_refused(chart, connection, "another database")
            assert connection.scalar(sa.select(1)) == 1


def test_autocommit_is_refused(chart, engine, make_engine):
    with engine.connect().execution_options(isolation_level="AUTOCOMMIT") as connection:
        assert_refused(chart, connection, "autocommit")
    with orm.Session(make_engine(isolation_level="AUTOCOMMIT")) as session:
        assert_refused(chart, session, "autocommit")
    assert_hired(chart, engine)


def test_what_has_no_transaction_to_join_is_refused(chart, engine, make_engine):
    assert_refused(chart, engine, "Connection or Session", TypeError)
    assert_refused(chart, orm.sessionmaker(engine), "Connection or Session", TypeError)
    assert_refused(chart, orm.Session(), "which of the session's connections")
    assert_refused(chart, orm.Session(binds={Base: make_engine()}), "which of the session's connections")
    closed = engine.connect()
    closed.close()
    assert_refused(chart, closed, "closed")


def test_direct_write_does_not_wait_for_this_threads_own_transaction(chart, host, engine, open_graph):
    patient = open_graph(timeout=3600)
    hire(chart, host, "ann")
    with pytest.raises(dpfstore.ConflictError, match=r"own open transaction.*transaction\(session\)"):
        patient["bob"] = "cto"
    host.commit()
    patient["ann"] = "cfo"
    assert_hired(chart, engine, "ann")


def test_second_transaction_is_told_that_this_threads_first_is_in_its_way(chart, session, engine, open_graph):
    impatient = open_graph(timeout=0.1)
    hire(chart, session, "ann")
    with engine.connect() as second:
        assert_refused(impatient, second, "own open transaction", dpfstore.ConflictError)
    session.commit()
    assert_hired(chart, engine, "ann")


def test_blocks_of_different_transactions_do_not_nest(chart, session, engine):
    with chart.transaction():
        assert_refused(chart, session, "inside the graph's own")
    with chart.transaction(session), engine.connect() as second:
        assert_refused(chart, second, "second transaction")


@pytest.mark.parametrize(("ending", "hired"), [("commit", ["ann"]), ("rollback", [])])
def test_block_cannot_outlive_its_transaction(chart, host, engine, ending, hired):
    with chart.transaction(host):
        hire(chart, host, "ann")
        getattr(host, ending)()
        with pytest.raises(dpfstore.JoinError, match="has ended"):
            chart["bob"] = "cto"
    assert_hired(chart, engine, *hired)

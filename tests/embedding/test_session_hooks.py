"""An ORM session's objects, flushes and events, round a block and inside one."""

import pytest
import sqlalchemy as sa

import dpfstore
from tests.embedding.staff import Abandoned, Employee, assert_hired, hire


def test_undone_block_takes_its_objects_out_of_the_session(chart, session, engine):
    session.add(ann := Employee(name="ann"))
    with chart.transaction(session):
        chart.add("ann", "cto")
    with pytest.raises(Abandoned), chart.transaction(session):
        session.add(bob := Employee(name="bob"))
        ann.boss = "bob"
        session.flush()
        raise Abandoned
    assert bob not in session
    assert ann.boss is None
    session.commit()
    assert_hired(chart, engine, "ann")


def test_flush_that_fails_at_the_end_of_a_block_undoes_it(chart, session, engine):
    hire(chart, session, "ann")
    with pytest.raises(sa.exc.IntegrityError), chart.transaction(session):
        chart["bob"] = "cto"
        session.add(Employee(name="ann"))
    session.commit()
    assert_hired(chart, engine, "ann")


def test_block_whose_failed_flush_was_swallowed_does_not_pass_for_done(chart, session, engine):
    hire(chart, session, "ann")
    with pytest.raises(dpfstore.JoinError, match="flush failed"), chart.transaction(session):
        chart["bob"] = "cto"
        session.add(Employee(name="ann"))
        with pytest.raises(sa.exc.IntegrityError):
            session.flush()
    session.commit()
    assert_hired(chart, engine, "ann")


def test_commit_hooks_run_at_the_commit_and_not_at_the_end_of_a_block(chart, session):
    heard = []
    sa.event.listen(session, "before_commit", lambda _: heard.append("before"))
    sa.event.listen(session, "after_commit", lambda _: heard.append("after"))
    hire(chart, session, "ann")
    assert heard == []
    session.commit()
    assert heard == ["before", "after"]


def test_commit_hook_that_a_blocks_flush_adds_is_kept(chart, session):
    heard = []

    @sa.event.listens_for(session, "after_flush")
    def tell_later(session, _):
        sa.event.listen(session, "after_commit", lambda _: heard.append("ann" in chart))

    with chart.transaction(session):
        chart.add("ann", "cto")
        session.add(Employee(name="ann"))
    session.commit()
    assert heard == [True]


@pytest.fixture(params=["before_flush", "after_flush", "after_insert"])
def mirrored(request, chart, session):
    """Have each new Employee put into the chart by one of SQLAlchemy's events."""

    def place(host, employees):
        with chart.transaction(host):
            chart.update({each.name: each.boss for each in employees})

    if request.param == "after_insert":
        hook = Employee, "after_insert", lambda _, connection, employee: place(connection, [employee])
    else:
        hook = session, request.param, lambda session, *_: place(session, session.new)
    sa.event.listen(*hook)
    yield
    sa.event.remove(*hook)


@pytest.mark.usefixtures("mirrored")
class TestWritesFromAFlush:
    def test_follow_the_commit_or_rollback(self, chart, session, engine):
        session.add(Employee(name="cy", boss="cto"))
        session.flush()
        session.rollback()
        session.add_all([Employee(name="ann", boss="cto"), Employee(name="bob", boss="ann")])
        session.commit()
        assert_hired(chart, engine, "ann", "bob")

    def test_are_seen_by_the_block_that_caused_the_flush(self, chart, session, engine):
        session.add(Employee(name="ann", boss="cto"))
        with chart.transaction(session):
            assert chart["ann"] == "cto"
            session.add(Employee(name="bob", boss="ann"))
            session.flush()
            assert chart["bob"] == "ann"
            session.add(Employee(name="cy", boss="bob"))
        session.commit()
        assert_hired(chart, engine, "ann", "bob", "cy")

    def test_fail_the_commit_if_they_are_refused(self, chart, session, engine):
        session.add_all([Employee(name="ann", boss="cto"), Employee(name="ceo", boss="dev")])
        with pytest.raises(dpfstore.CycleError):
            session.commit()
        session.rollback()
        assert_hired(chart, engine)


def test_write_from_before_commit_is_part_of_that_commit(chart, session, engine):
    sa.event.listen(session, "before_commit", lambda session: hire(chart, session, "ann"))
    session.commit()
    assert_hired(chart, engine, "ann")

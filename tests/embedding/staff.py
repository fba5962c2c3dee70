"""The application of these tests: a table of employees, and a chart of who reports to whom."""

import sqlalchemy as sa
from sqlalchemy import orm

START = {"ceo": None, "cto": "ceo", "cfo": "ceo", "dev": "cto"}


class Base(orm.DeclarativeBase):
    pass


class Employee(Base):
    __tablename__ = "employee"

    name: orm.Mapped[str] = orm.mapped_column(sa.String(40), primary_key=True)
    boss: orm.Mapped[str | None] = orm.mapped_column(sa.String(40))


NAMES = sa.select(Employee.name)


class Abandoned(Exception):
    """The application's own reason to leave a block."""


def insert(name):
    return sa.insert(Employee).values(name=name)


def hire(chart, host, name, boss="cto"):
    host.execute(insert(name))
    with chart.transaction(host):
        chart.add(name, boss)


def assert_hired(chart, engine, *names):
    """Just these are committed, both in the application's table and in the chart, whose index is sound."""
    assert set(chart) == {*START, *names}
    chart.verify()
    with engine.connect() as connection:
        assert set(connection.scalars(NAMES)) == set(names)


def seen_by(chart, host):
    with chart.transaction(host):
        chart.verify()
        return dict(chart.items())

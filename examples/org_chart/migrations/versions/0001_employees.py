"""Create the employees, and dpfstore's tables for the chart."""

import sqlalchemy as sa
from alembic import op

import dpfstore

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "employee",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("name", sa.String(100), nullable=False),
    )
    dpfstore.upgrade(op.get_bind())


def downgrade() -> None:
    dpfstore.downgrade(op.get_bind(), "base")
    op.drop_table("employee")

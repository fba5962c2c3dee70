"""Create the graphs, their pointers and their log."""

from typing import Any

import sqlalchemy as sa
from alembic.operations import Operations
from sqlalchemy.dialects import mysql

revision = "0001"
down_revision = None

# DDL does not roll back on MariaDB or MySQL, so every step must bear being run again.
OPTIONS: dict[str, Any] = {
    "if_not_exists": True,
    "mariadb_engine": "InnoDB",
    "mariadb_row_format": "DYNAMIC",
    "mysql_engine": "InnoDB",
    "mysql_row_format": "DYNAMIC",
}


def exact_text(most_bytes: int) -> sa.Text:
    text = sa.Text().with_variant(sa.Text(collation="C"), "postgresql")
    return text.with_variant(sa.VARBINARY(most_bytes), "mysql", "mariadb")


def upgrade(op: Operations) -> None:
    op.create_table(
        "dpfstore_graph",
        sa.Column("name", exact_text(255), primary_key=True),
        sa.Column("key_type", sa.String(8)),
        sa.Column("acyclic", sa.Boolean, nullable=False),
        sa.Column("version", sa.BigInteger, nullable=False),
        sa.Column("token", sa.BigInteger, nullable=False),
        sqlite_with_rowid=False,
        **OPTIONS,
    )
    op.create_table(
        "dpfstore_pointer",
        sa.Column("graph", exact_text(255), primary_key=True),
        sa.Column("key", exact_text(2048), primary_key=True),
        sa.Column("target", exact_text(2048)),
        sa.Column("is_alias", sa.Boolean, nullable=False, server_default=sa.false()),
        sqlite_with_rowid=False,
        **OPTIONS,
    )
    op.create_table(
        "dpfstore_change",
        sa.Column("graph", exact_text(255), primary_key=True),
        sa.Column("version", sa.BigInteger, primary_key=True, autoincrement=False),
        sa.Column("parent", sa.BigInteger, nullable=False),
        sa.Column("token", sa.BigInteger, nullable=False),
        sa.Column("changes", sa.Text().with_variant(mysql.MEDIUMTEXT(), "mysql", "mariadb")),
        sqlite_with_rowid=False,
        **OPTIONS,
    )


def downgrade(op: Operations) -> None:
    for table in "dpfstore_change", "dpfstore_pointer", "dpfstore_graph":
        op.drop_table(table, if_exists=True)

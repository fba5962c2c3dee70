"""Throwaway servers that work with others: a PostgreSQL standby, PgBouncer and Galera nodes."""

import contextlib
from pathlib import Path

import pymysql

from tests.support.servers import HOST, MariaDB, PostgreSQL, Server, fail_without, find_program
from tests.support.workers import wait_until

GALERA_LIBRARY = Path("/usr/lib/galera/libgalera_smm.so")


class Standby(PostgreSQL):
    """A streaming standby, whose stream comes from `source`: the primary, or a proxy before it."""

    def install(self, source):
        self.run(
            find_program("pg_basebackup", "postgresql"),
            f"--dbname=host={HOST} port={source.port} user=dpfstore",
            f"--pgdata={self.data}",
            "--write-recovery-conf",
            "--checkpoint=fast",
            "--no-sync",
        )

    def wait_for(self, primary):
        [(position,)] = primary.sql("SELECT CAST(pg_current_wal_lsn() AS text)")
        replayed = "SELECT pg_last_wal_replay_lsn() >= CAST(:position AS pg_lsn)"
        wait_until(lambda: self.sql(replayed, position=position) == [(True,)], "the standby has caught up")

    def promote(self):
        assert self.sql("SELECT pg_promote()") == [(True,)]


class PgBouncer(Server):
    """Transaction pooling, with few connections to the server so that its clients keep swapping them."""

    def __init__(self, server, connections):
        super().__init__()
        self.url = server.url.set(port=self.port)
        self._settings = self.folder / "pgbouncer.ini"
        lines = [
            "[databases]",
            f"* = host={HOST} port={server.port} user={server.url.username}",
            "[pgbouncer]",
            f"listen_addr = {HOST}",
            f"listen_port = {self.port}",
            "unix_socket_dir =",
            "auth_type = any",
            "pool_mode = transaction",
            f"default_pool_size = {connections}",
            "server_round_robin = 1",
            "server_login_retry = 1",
        ]
        self._settings.write_text("\n".join(lines))
        self._settings.chmod(0o644)

    def command(self):
        return [find_program("pgbouncer", "pgbouncer"), self._settings]


class GaleraNode(MariaDB):
    def __init__(self, peers):
        super().__init__()
        self._peers = peers
        self.group_address = f"{HOST}:{self.reserve_port()}"
        self._catch_up_address = f"{HOST}:{self.reserve_port()}"
        self._copy_address = f"{HOST}:{self.reserve_port()}"

    def command(self):
        provider_options = [
            f"gmcast.listen_addr=tcp://{self.group_address}",
            f"ist.recv_addr={self._catch_up_address}",
            "gcache.size=16M",
        ]
        return [
            *super().command(),
            "--binlog-format=ROW",
            "--innodb-autoinc-lock-mode=2",
            "--wsrep-on=ON",
            f"--wsrep-provider={GALERA_LIBRARY}",
            f"--wsrep-provider-options={';'.join(provider_options)}",
            f"--wsrep-node-address={self.group_address}",
            f"--wsrep-cluster-address=gcomm://{','.join(peer.group_address for peer in self._peers)}",
            f"--wsrep-sst-receive-address={self._copy_address}",
        ]

    def _administer(self, statement):
        # Not through SQLAlchemy, whose own statements a node refuses while it is outside the cluster.
        with pymysql.connect(host=HOST, port=self.port, user="root", ssl_disabled=True) as connection:
            cursor = connection.cursor()
            cursor.execute(statement)
            return cursor.fetchall()

    def status(self, name):
        return self._administer(f"SHOW GLOBAL STATUS LIKE '{name}'")[0][1]

    def is_ready(self):
        return super().is_ready() and self.status("wsrep_local_state_comment") == "Synced"

    @contextlib.contextmanager
    def isolated(self):
        """Inside the block, the node runs but cannot reach the others."""
        self._administer("SET GLOBAL wsrep_provider_options = 'gmcast.isolate=1'")
        try:
            wait_until(lambda: self.status("wsrep_cluster_status") != "Primary", "the node is alone")
            yield
        finally:
            self._administer("SET GLOBAL wsrep_provider_options = 'gmcast.isolate=0'")
            wait_until(self._answers, "the node is back in the cluster")


@contextlib.contextmanager
def galera_cluster(size):
    if not GALERA_LIBRARY.exists():
        fail_without("Galera", "galera-4")
    with contextlib.ExitStack() as stack:
        nodes = []
        for _ in range(size):
            nodes.append(stack.enter_context(GaleraNode(nodes)))
        first, *others = nodes
        first.install()
        first.start("--wsrep-new-cluster")
        for node in others:
            node.run("mkdir", node.data)
            node.start()
        yield nodes

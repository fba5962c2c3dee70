"""Keys and names that a database's collation, character set or length limits might confuse."""

import random
import uuid

import pytest
import sqlalchemy as sa

import dpfstore
from tests.support.databases import run_sql
from tests.support.kinds import on_mariadb

LOOKALIKES = ["a", "A", "a ", " a", "a\t", "\u00e1", "a\u0301", "ss", "\u00df", "😀", "😁", "1", "01", "1.0"]
# Random, so that no database can fit it into an index by compressing it.
LONG = random.Random(0).randbytes(1024).hex()
KEYS = {
    "lookalikes": LOOKALIKES,
    "longest": [LONG, LONG[:-1] + "x", LONG[:-1], "😀" * 512, "😀" * 511 + "😁"],
    "syntax": [
        "'",
        '"',
        "\\",
        "%s",
        "%(a)s",
        "?",
        ":a",
        "$1",
        "NULL",
        "null",
        "{a,b}",
        "\\x41",
        "\r\n",
        "\x1a",
    ],
    "int": [0, -1, 2**53, 2**53 + 1, 2**63 - 1, -(2**63)],
    "uuid": [uuid.UUID(int=0), uuid.UUID(int=2**128 - 1), uuid.uuid5(uuid.NAMESPACE_OID, "a")],
}


@pytest.mark.parametrize("keys", KEYS.values(), ids=KEYS)
@pytest.mark.parametrize("in_bulk", [False, True], ids=["one by one", "in bulk"])
def test_keys_come_back_the_same_from_the_log_and_from_the_table(open_graph, keys, in_bulk):
    writer, follower = open_graph(), open_graph()
    chain = dict(zip(keys, [*keys[1:], None], strict=True))
    for pairs in [chain.items()] if in_bulk else [[pair] for pair in chain.items()]:
        writer.update(pairs)
    for graph in follower, open_graph():
        assert dict(graph.items()) == chain
        assert graph.path(keys[0]) == keys
    del writer[keys[0]], chain[keys[0]]
    assert dict(follower.items()) == dict(open_graph().items()) == chain


def test_graph_names_are_as_exact_as_keys(url):
    for name in LOOKALIKES:
        with dpfstore.open(url, name) as graph:
            graph[name] = None
    assert dpfstore.graphs(url) == sorted(LOOKALIKES)
    dpfstore.drop(url, "a")
    assert dpfstore.graphs(url) == sorted(LOOKALIKES[1:])
    for name in LOOKALIKES[1:]:
        with dpfstore.open(url, name, readonly=True) as graph:
            assert list(graph) == [name]


@on_mariadb
def test_keys_are_exact_in_a_latin1_database_and_connection(url):
    run_sql(url, "ALTER DATABASE CHARACTER SET latin1")
    latin1 = sa.make_url(url).update_query_dict({"charset": "latin1"})
    with dpfstore.open(latin1, "😀") as writer, dpfstore.open(url, "😀") as follower:
        writer.update(dict.fromkeys(LOOKALIKES))
        assert sorted(follower) == sorted(LOOKALIKES)
        follower.verify()

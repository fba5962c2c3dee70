"""A graph's rows as plain SQL shows them."""

from tests.support.databases import run_sql


def stored_rows(url, graph):
    """Map each key's text to its target's text and whether it is an alias."""
    query = "SELECT p.key, p.target, p.is_alias FROM dpfstore_pointer p WHERE graph = :graph"
    rows = run_sql(url, query, graph=graph.name)
    return {_text(key): (_text(target), bool(alias)) for key, target, alias in rows}


def rows_changed(before, after):
    return {key for key in before.keys() | after.keys() if before.get(key) != after.get(key)}


def _text(value):
    return value.decode() if isinstance(value, bytes) else value

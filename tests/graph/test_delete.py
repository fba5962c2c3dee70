import pytest

import dpfstore
from tests.support.stored import stored_rows

ORG = {"cto": "ceo", "dev": "cto", "ops": "cto", "intern": "dev"}
RING = {"a": "b", "b": "c", "c": "a", "tail": "b", "apart": None}


def test_refusal_names_the_children_and_the_way_out(graph):
    graph.update(ORG)
    with pytest.raises(dpfstore.InUseError, match=r"2 keys point to it \('dev', 'ops'\).*children='promote'"):
        del graph["cto"]


@pytest.mark.parametrize(
    ("pairs", "key", "children", "left"),
    [
        (ORG, "cto", "promote", {"ceo": None, "dev": "ceo", "ops": "ceo", "intern": "dev"}),
        (ORG, "cto", "detach", {"ceo": None, "dev": None, "ops": None, "intern": "dev"}),
        (ORG, "cto", "cascade", {"ceo": None}),
        ({"a": "a", "b": "a"}, "a", "promote", {"b": None}),
        ({"a": "a"}, "a", "refuse", {}),
        ({"a": "b", "b": "a"}, "a", "promote", {"b": "b"}),
        (RING, "b", "promote", {"a": "c", "c": "a", "tail": "c", "apart": None}),
        (RING, "c", "cascade", {"apart": None}),
    ],
)
def test_policy_decides_what_is_left(graph, pairs, key, children, left):
    graph.update(pairs)
    gone = len(graph) - len(left)
    assert graph.delete(key, children=children) == gone
    assert dict(graph.items()) == left
    graph.verify()


def test_aliases_go_with_their_key_and_are_not_counted(graph, common_url):
    graph.update(ORG)
    graph.contract("intern")
    graph.contract("ops")
    assert graph.delete("cto", "cascade") == 2
    assert stored_rows(common_url, graph) == {"ceo": (None, False)}

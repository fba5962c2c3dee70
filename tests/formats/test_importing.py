"""What an import does to the stored graph, and what it reports."""

import io
import tracemalloc
import uuid

import pytest

import dpfstore
from dpfstore.formats import import_file


def test_summary_counts_the_graph(load):
    summary = load("from,to\na,b\nb,c\nx,y\ny,x\nz,x\nr,r\n")
    assert (summary.rows, summary.keys, summary.roots, summary.depth, summary.cycles) == (6, 7, 2, 2, 2)
    assert (summary.format, summary.missing_targets) == ("comma-separated", ["c"])


def test_import_adds_to_the_graph_in_one_commit(graph, open_graph):
    graph.update({"a": "b", "c": "b"})
    version = graph.version
    summary = import_file(graph, io.BytesIO(b"key,target,is_alias\nd,a,\nc,d,\ne,d,true\n"))
    other = open_graph()
    assert (dict(other), other.aliases()) == ({"a": "b", "b": None, "c": "d", "d": "a"}, {"e": "d"})
    assert other.version == version + 1
    assert (summary.keys, summary.aliases, summary.depth, summary.missing_targets) == (4, 1, 3, [])


def test_replace_leaves_only_the_file(graph, open_graph):
    graph.update({"a": "b", "b": "c"})
    graph.contract("b")
    import_file(graph, io.BytesIO(b"from,to\nb,x\n"), replace=True)
    assert (dict(open_graph()), graph.aliases()) == ({"b": "x", "x": None}, {})


@pytest.mark.parametrize(("rows", "replace"), [(b"b,a\n", False), (b"x,y\ny,x\n", True)])
def test_forbidden_loop_leaves_the_graph_as_it_was(rows, replace, open_graph):
    graph = open_graph(acyclic=True)
    graph["a"] = "b"
    with pytest.raises(dpfstore.CycleError, match="->"):
        import_file(graph, io.BytesIO(b"from,to\n" + rows), replace=replace)
    assert dict(graph) == dict(open_graph()) == {"a": "b", "b": None}


def test_file_with_no_rows_does_not_empty_the_graph(blank, refusal):
    blank["a"] = "b"
    assert "no rows" in refusal("id,parent\n", replace=True)


@pytest.mark.parametrize(("top", "key"), [(1, 2), ("a", "b")])
def test_acyclic_graph_reads_a_self_pointer_as_a_root_and_says_so(top, key, new_graph):
    with new_graph(acyclic=True) as graph:
        summary = import_file(graph, io.BytesIO(f"{top},{top}\n{key},{top}\n".encode()))
        assert dict(graph) == {top: None, key: top}
    assert "itself as a root" in summary.notes[0]


def test_stored_key_type_decides(blank, load):
    blank["a"] = None
    load("id,parent\n1,\n2,1.0\n")
    assert dict(blank) == {"a": None, "1": None, "2": "1"}
    with pytest.raises(dpfstore.SchemaError, match="has str keys"):
        load("id,parent\n1,\n", key_type=int)


def test_int_graph_drops_leading_zeros_only_if_told_to(blank, load, refusal):
    blank[1] = None
    assert "--key-type int" in refusal("id,parent\n007,1\n")
    assert "line 2" in refusal("id,parent\nx,1\n")
    load("id,parent\n007,1\n", key_type=int)
    assert blank[7] == 1


def test_uuids_are_read_in_any_spelling(blank, load):
    one, two = uuid.UUID(int=0xA), uuid.UUID(int=0xB)
    load(f"id,parent\n{one},NULL\n{two.hex},{str(one).upper()}\n", key_type=uuid.UUID)
    assert dict(blank) == {one: None, two: one}


def test_row_for_a_stored_alias_does_not_move_its_key(blank, load, refusal):
    blank.update({"old": "new", "new": "top"})
    blank.contract("old")
    assert "alias of 'new'" in refusal("from,to\nold,elsewhere\n")
    load("key,target,is_alias\nold,new,true\nx,old,false\n")
    assert (dict(blank), blank.aliases()) == ({"new": "top", "top": None, "x": "new"}, {"old": "new"})


def test_progress_adds_up_to_the_size_of_the_file(blank, tmp_path):
    (path := tmp_path / "a.csv").write_text("id,parent\n1,\n")
    sizes = []
    import_file(blank, path, progress=sizes.append)
    assert sum(sizes) == path.stat().st_size


def test_memory_does_not_grow_with_repeats_or_other_columns(blank):
    stream = io.BytesIO(b"id,parent,note\n" + (b"1,2," + b"x" * 2000 + b"\n") * 20_000)
    tracemalloc.start()
    try:
        import_file(blank, stream)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert dict(blank) == {1: 2, 2: None}
    assert peak < stream.tell() / 2

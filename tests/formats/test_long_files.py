"""Past the first rows, ordinary ones are read many at a time. That must never change what a row means."""

import io
import json

import pytest

import dpfstore
from dpfstore.formats import import_file

FAR = 1200  # Beyond the rows from which the columns are chosen.


def record(key, parent):
    return json.dumps({"parent": parent, "note": "x", "id": key})


# What comes before the rows, a filler row for {0}, what comes after, and some odd rows.
FILES = {
    "commas": (
        "id,parent,note\n",
        "k{0},k0,x\n",
        "",
        [
            *(" a , b ,", '"a","b",""', '"a,b", "c" ,x', '"a""b",c,x', '" a ",b,"x""y"', 'a"b,c",x'),
            *('a,b,"x\nc,d,y"', '"a\nb",c,x', '"a"b,c,x', '"a,b,x', "a,b", "a,b,c,d", "a,b,c,", "a", ",b,x"),
            *("# a,b,x", " # a,b,x", "#a,b,x", "a#,#b,x", "", ",,", "---,---,---", "-5,b,x", "(a),b,x"),
            *("ID,parent,note", "\ufeffid,parent,note", "k0,b,x", "a,b,x\na,b,y", "a,b,x\na,c,x"),
            *("a,b,x\r", "a,b,x\rc,d,x", "a\x85\u2028b,c\x0b,x", "a\0,b,x"),
        ],
    ),
    "tabs": ("parent\tid\n", "k0\tk{0}\n", "", ['"A" b\tc', '"a"\t"b"', ' "a"\tb', "\ta", "a\t", "a\tb\tc"]),
    "blanks": (
        "from to\n",
        "k{0} k0\n",
        "",
        ["a\t b ", "  a b", "a #", "a #b", "# a", '"a b" c', "a b c", "a\xa0b c", "a\xa0b", "a"],
    ),
    "export": (
        "key,target,is_alias,key_type\n",
        "k{0},k0,false,str\n",
        "",
        ["a,k0,true,str", "a,k0,maybe,str", "'=a,'-b,false,str", '" a ","# b",false,str', ",a,false,str"],
    ),
    "json lines": (
        "",
        record("k{0}", "k0").replace('{"', '{{"') + "}\n",
        "",
        [
            *(record(*pair) for pair in [("é\n", '"'), (1, 2.0), ("a", None), ("a", ""), ("", "a")]),
            *(record(*pair) for pair in [(None, "a"), ("a", True), ("a", []), ("k0", "b"), ("\ud800", 0)]),
            *('{"id": "a"}', '{"id": "a", "parent": "b", "note": 1}', '{"id": "a", "id": "b"}', "[1]", "{"),
            *('{"parent": 01, "note": 1, "id": "a"}', '{"parent": "a",\r\n"note": "\\x", "id": "b"}'),
        ],
    ),
    "json object": (
        "{\r\n",
        '"k{0}": "k0",\r\n',
        '"z": null}',
        ['"a" : 1.0 ,', '"\\u00e9":"",', '"": "a",', '"a": false,', '"a": "b"', '"k0": "b",', '"a": -0,'],
    ),
    "json pairs": ("[", '["k{0}", "k0"],\n', '["z", null]]', ["[1, 2],", '["", 1],', "[1, 2, 3],", "[1, 2]"]),
}


def outcome(new_graph, text):
    """What a file says, apart from its filler."""
    with new_graph() as graph:
        try:
            import_file(graph, io.BytesIO(text.encode()))
        except dpfstore.FormatError as error:
            return str(error)
        return {key: target for key, target in graph.items() if target != "k0"}, graph.aliases()


@pytest.mark.parametrize(("form", "odd"), [(form, odd) for form in FILES for odd in FILES[form][3]])
def test_row_means_the_same_far_into_a_file(form, odd, new_graph):
    start, filler, end, _ = FILES[form]
    first, last = ("".join(map(filler.format, keys)) for keys in (range(9), range(-9, 0)))
    # Both gaps have as many lines, but empty ones do not count towards the first rows.
    near, far = "\n" * FAR, filler.format(1) * FAR
    expected = outcome(new_graph, f"{start}{first}{near}{odd}\n{last}{end}")
    assert outcome(new_graph, f"{start}{first}{far}{odd}\n{last}{end}") == expected


@pytest.mark.parametrize("form", FILES)
def test_no_row_of_a_long_file_is_lost(form, load, blank):
    start, filler, end, _ = FILES[form]
    load(start + "".join(map(filler.format, range(3 * FAR))) + end)
    assert blank.children("k0") == sorted(f"k{key}" for key in range(1, 3 * FAR))


@pytest.mark.parametrize(("last", "key_type"), [('"7"', str), ("7", int)])
def test_one_json_number_far_into_a_file_counts(last, key_type, load):
    members = "".join(f'"{key}": "1",\n' for key in range(1, FAR))
    assert load(f'{{{members}"{FAR}": {last}, "{FAR + 1}": null}}').key_type is key_type

"""A file as people really save it gives the same graph as a clean one."""

import codecs
import gzip

import pytest

CLEAN = "id,parent\n1,\n2,1\n3,2\n"
CHAIN = {1: None, 2: 1, 3: 2}
ACCENTED = "name,manager\nZoë,\nJosé,Zoë\n"

FORMS = {
    "clean": CLEAN,
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.strip(),
    "dos end mark": CLEAN + "\x1a",
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", "|"),
    "blanks": "1   NULL\n2 1\n3\t 2  # a remark\n",
    "empty cell after a blank": "1 \n2 1\n3 2\n",
    "arrows": "1 -> NULL\n2 -> 1\n3 -> 2\n",
    "colons": "1:\n2: 1\n3: 2\n",
    "kept as text": 'id,parent\n="1",=""\n="2",="1"\n"=""3""",2\n',
    "padded bars": "1\t|\t\t|\tx, y\t|\n2\t|\t1\t|\tx\t|\n3\t|\t2\t|\t\t|\n",
    "sep line": "sep=:\n" + CLEAN.replace(",", ":"),
    "gzip": gzip.compress(CLEAN.encode()),
    "title": "Staff list\n\n" + CLEAN,
    "padded title": "Staff, by manager\nExported 2024-01-05,\n,\n" + CLEAN,
    "title and no header": "Staff of the firm\n1,\n2,1\n3,2\n",
    "grouped header": "Ids,,Details\nid,parent,name\n1,,a\n2,1,b\n3,2,c\n",
    "no header": "1,\n2,1\n3,2\n",
    "unknown header": "Nummer;Vorgesetzter\n1;\n2;1\n3;2\n",
    "commented header": "# made by a script\n# from\tto\n1\t\n2\t1\n3\t2\n",
    "hashed header": "#" + CLEAN,
    "comments": '# a "remark, with commas\nid,parent\n1,\n# 9,9\n2,1\n#remark\n3,2\n',
    "empty rows": "\n\nid,parent\n\n1,\n,\n  \n2,1\n3,2\n,,\n\n",
    "spaces": " id , parent \n 1 , \n2\xa0, 1\n3,\t2\n",
    "all quoted": '"id","parent"\n"1",""\n"2","1"\n"3","2"\n',
    "spaces round quotes": '"id" , "parent"\n"1" , ""\n"2", "1"\n"3" ,2\n',
    "cell of two lines": 'id,note,parent\n1,"a\n# b, ""c""",\n2,,1\n3,x,2\n',
    "empty columns": ",id,parent,,\n,1,,,\n,2,1,,\n,3,2,,\n",
    "pandas": ",id,parent\n0,1,\n1,2,1.0\n2,3,2.0\n",
    "points on keys": "id,parent\n1.0,\n2.00,1\n3.0,2.0\n",
    "decimal commas": "id;parent\n1;\n2;1,0\n3;2,00\n",
    "children first": "id,parent\n3,2\n2,1\n1,\n",
    "repeated rows": CLEAN + "2,1\n2,1.0\n1,NULL\n",
    "files joined": "id,parent\n1,\n\ufeffid,parent\n2,1\n3,2\n",
    "files joined in two cases": "ID,Parent\n1,\nid,parent\n2,1\n3,2\n",
    "mysql": "+----+---+\n| id | parent |\n| 1 | NULL |\n| 2 | 1 |\n| 3 | 2 |\n3 rows in set (0.00 sec)\n",
    "target first": "Parent,Child\n,1\n1,2\n2,3\n",
    "year as a name": "id,parent,2024\n1,,5\n2,1,6\n3,2,7\n",
    "markdown": "| id | parent |\n|---|---|\n| 1 | |\n| 2 | 1 |\n| 3 | 2 |\n",
    "psql": " id | parent\n----+-------\n  1 |\n  2 |      1\n  3 |      2\n(3 rows)\n",
    "json object": '{"1": null, "2": 1, "3": 2}',
    "json records": '[{"id": 1}, {"id": 2, "parentId": 1}, {"parentId": 2.0, "id": 3, "tags": []}]',
    "json wrapped records": '{"n": 3, "rows": [{"id": 1, "parent": NaN}, {"id": 2, "parent": 1},\n'
    '{"id": 3, "parent": 2}], "next": null}',
    "json pairs": "[[1, null], [2, 1], [3, 2]]",
    "json pairs with names": '[["parent", "id"], [null, 1], [1, 2], [2, 3]]',
    "json lines": '{"id": 1, "parent": null}\r\n\r\n{"id": 2, "parent": 1}\r\n{"id": 3, "parent": 2}',
}


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_clean_graph(form, load, blank):
    summary = load(FORMS[form])
    assert dict(blank) == CHAIN
    assert (summary.key_type, summary.keys, summary.roots, summary.depth) == (int, 3, 1, 2)


@pytest.mark.parametrize(
    "header",
    [
        "ID,Parent ID",
        "EmployeeId,ReportsTo",
        "employee_id,manager_id",
        "FROM,TO",
        "old-url,new-url",
        "key,target",
    ],
)
def test_usual_columns_are_found_among_others(header, load, blank):
    key, target = header.split(",")
    summary = load(f"rank,{target},grade,{key}\n3,,1,1\n2,1,1,2\n1,2,1,3\n")
    assert dict(blank) == CHAIN
    assert (summary.key_column, summary.target_column) == (key, target)


def test_key_column_is_the_one_that_the_targets_are_drawn_from(load, blank):
    load("id,name,manager\n1,Ann,\n2,Bo,Ann\n")
    assert dict(blank) == {"Ann": None, "Bo": "Ann"}


@pytest.mark.parametrize("columns", [("b b", "A"), (2, 1), ("2", "1")])
def test_columns_are_chosen_by_name_or_number(columns, load, blank):
    load("a,B_B,c\n,1,x\n1,2,y\n2,3,z\n", key=columns[0], target=columns[1])
    assert dict(blank) == CHAIN


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("/old /new\n/a /b\n", {"/old": "/new", "/a": "/b"}),
        ("/a /b 301\n/c /d\n/e /f#g 302!\n", {"/a": "/b", "/c": "/d", "/e": "/f#g"}),
        ("child1,parent1\nchild2,parent2\n", {"child1": "parent1", "child2": "parent2"}),
        ("dev,boss\nboss,ceo\n", {"dev": "boss", "boss": "ceo"}),
        ('/a"b\t/c\n"Al" Ng\t/c\n', {'/a"b': "/c", '"Al" Ng': "/c"}),
        ("#a,#b\n#c,#b\n", {"#a": "#b", "#c": "#b"}),
    ],
)
def test_first_row_of_data_is_not_lost(text, expected, load, blank):
    load(text)
    assert {key: target for key, target in blank.items() if target} == expected


def test_header_that_could_be_a_row_is_pointed_out(load):
    assert "--no-header" in load("employee,manager\nmanager,director\n").notes[0]


@pytest.mark.parametrize(
    "data",
    [
        *(
            ACCENTED.encode(name)
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
        ),
        codecs.BOM_UTF16_BE + ACCENTED.encode("utf-16-be"),
    ],
)
def test_unicode_is_read_without_a_note(data, load, blank):
    assert load(data).notes == []
    assert dict(blank) == {"Zoë": None, "José": "Zoë"}


@pytest.mark.parametrize("padding", [0, 300_000])
def test_legacy_code_page_is_named_however_late_it_shows(padding, load, blank):
    summary = load((f"# {'x' * padding}\n" + ACCENTED).encode("cp1252"))
    assert dict(blank) == {"Zoë": None, "José": "Zoë"}
    assert summary.encoding == "cp1252"
    assert "assumed cp1252" in summary.notes[0]


@pytest.mark.parametrize("word", ["", "NULL", "null", "\\N", "None", "NaN", "0", "-1", "0.0", "NA", "-"])
def test_usual_words_mean_no_target(word, load, blank):
    load(f"id,parent\n1,{word}\n2,1\n3,2\n")
    assert dict(blank) == CHAIN


@pytest.mark.parametrize(("word", "key"), [("0", 0), ("-1", -1), ("NULL", "NULL"), ("None", "None")])
def test_such_a_word_is_a_key_if_a_row_has_it(word, key, load, blank):
    load(f"id,parent\n5,{word}\n{word},\n")
    assert blank[type(key)(5)] == key


def test_such_a_word_is_a_key_if_the_graph_has_it(load, blank):
    blank[0] = None
    load("id,parent\n5,0\n")
    assert blank[5] == 0


def test_names_that_resemble_such_words_are_keys(load):
    assert load("name,parent\nCanada,NA\nBo,Nan\n").missing_targets == ["NA", "Nan"]


def test_null_replaces_the_usual_words(load, blank):
    load("id,parent\n1,top\n2,0\n", null="top")
    assert dict(blank) == {0: None, 1: None, 2: 0}


@pytest.mark.parametrize("key", ["00123", "123e45", "+5", "-0", "1.5", "1_000", "١٢", str(2**63)])
def test_keys_stay_text_if_an_int_would_lose_something(key, load, blank):
    load(f"id,parent\n7,\n{key},7.0\n")
    assert dict(blank) == {"7": None, key: "7"}


def test_long_ints_keep_every_digit(load, blank):
    load(f"id,parent\n{2**63 - 1},{2**53 + 1}.0\n")
    assert blank[2**63 - 1] == 2**53 + 1


def test_outline_numbers_stay_as_written(load, blank):
    load("id,parent\n1.0,\n1.1,1.0\n1.10,1.0\n2.1,2.0\n")
    assert dict(blank) == {"1.0": None, "1.1": "1.0", "1.10": "1.0", "2.1": "2.0", "2.0": None}


def test_json_strings_of_digits_stay_text(load, blank):
    load('{"1": null, "2": "1"}')
    assert dict(blank) == {"1": None, "2": "1"}


@pytest.mark.parametrize(
    ("key", "target"),
    [("007", "7"), ("Ann", "ann"), ("Ann", "Ann\u200b"), ("O'Neil", "O\u2019Neil"), ("é", "e\u0301")],
)
def test_target_that_nearly_matches_a_key_is_pointed_out(key, target, load):
    summary = load(f"id,parent\n{key},\nx,{target}\n")
    assert summary.missing_targets == [target]
    assert "Is it the same?" in summary.notes[-1]


def test_records_nested_in_records_are_pointed_out(load):
    assert "'staff'" in load('[{"id": 1, "boss": null, "staff": [{"id": 2, "boss": 1}]}]').notes[0]
    assert load('[{"id": 1, "boss": null, "tags": [{"id": 2}]}]').notes == []

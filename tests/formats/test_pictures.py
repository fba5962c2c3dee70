import os
import random
import re
import shutil
from xml.etree import ElementTree

import pytest

import dpfstore
from dpfstore.formats import draw, render, tree

needs_dot = pytest.mark.skipif(not shutil.which("dot") and not os.environ.get("CI"), reason="needs Graphviz")

LOOPED = {"a": "b", "b": "c", "c": "a", "x": "b", "y": "x", "r": "r", "s": "r"}
MARKUP = ['say "hi"', "back\\N\\", "<b>&amp;</b>", '"]; n0 -> n0 [', "`a`%%{x}", "end", "a\nb\x1b[2J\u202e"]


def labels(dot):
    return dict(re.findall(r'(n\d+) \[label="([^"]*)"', dot))


def arrows(dot):
    names = labels(dot)
    return {(names[tail], names[head]): look for tail, head, look in re.findall(r"(n\d+) -> (n\d+)(.*)", dot)}


def test_tree_counts_keys_and_marks_loops(blank):
    blank.update(LOOPED)
    assert tree(blank).splitlines() == [
        "a (4 below) ↻ loop of 3: points to b",
        "└── c (3 below) ↻",
        "    └── b (2 below) ↻",
        "        └── x (1 below)",
        "            └── y",
        "r (1 below) ↻ points to itself",
        "└── s",
    ]
    assert tree(blank, "x") == "x (1 below)\n└── y"


def test_cut_tree_says_how_much_is_left_out(blank):
    blank.update(dict.fromkeys(range(1, 1001), 0))
    assert tree(blank, limit=3).splitlines() == [
        "0 (1,000 below)",
        "├── 1",
        "├── 2",
        "└── … 998 more keys",
        "Showing 3 of 1,001 keys: 998 left out",
    ]


def test_deep_chain_is_drawn_without_recursion(blank):
    blank.update({key + 1: key for key in range(1500)})
    assert len(tree(blank, limit=None, max_depth=None).splitlines()) == 1501
    assert tree(blank).endswith("1,480 left out")
    assert "1,489 more keys on the way" in draw(blank, 1500)


def test_walk_and_cycle_are_picked_out(blank):
    blank.update(LOOPED | {"z": "x"})
    looks = arrows(draw(blank, "y"))
    assert looks["a", "b"] == looks["b", "c"] == looks["c", "a"]
    assert looks["y", "x"] == looks["x", "b"]
    assert len({looks["a", "b"], looks["y", "x"], looks["z", "x"]}) == 3
    assert len(looks) == 6


@pytest.mark.parametrize("seed", range(15))
def test_any_excerpt_is_true_and_within_its_limit(seed, blank):
    rng = random.Random(seed)
    size = rng.randint(1, 60)
    blank.update({key: rng.choice([None, *[rng.randrange(size)] * 9]) for key in range(size)})
    for limit in 1, 2, 7, 30, 60:
        for key in None, rng.randrange(size):
            dot = draw(blank, key, limit=limit)
            shown = [int(label) for label in labels(dot).values() if label.isdigit()]
            assert len(set(shown)) == len(shown) <= limit
            assert (f": {size - len(shown)} left out" in dot) == (len(shown) < size)
            drawn = {int(a): int(b) for a, b in arrows(dot) if a.isdigit() and b.isdigit()}
            assert drawn == {k: blank[k] for k in shown if blank[k] in shown}
        keys = re.findall(r"^[│├└─ ]*(\d+)", tree(blank, limit=limit, max_depth=None), re.MULTILINE)
        assert len(set(keys)) == len(keys) == min(size, limit)
    assert len(labels(draw(blank, limit=size))) == size


def test_control_characters_are_spelled_out(blank):
    blank.update(dict.fromkeys(MARKUP, "top"))
    assert "a\\nb\\x1b[2J\\u202e" in tree(blank)
    for text in tree(blank), draw(blank), draw(blank, format="mermaid"):
        assert all(line.isprintable() for line in text.split("\n"))


def test_markup_stays_text_in_mermaid(blank):
    blank.update(dict.fromkeys(MARKUP[:-1], "top"))
    found = re.findall(r'^  n\d+\("([\w #;/,.-]*)"\):::\w+$', draw(blank, format="mermaid"), re.MULTILINE)
    assert {re.sub(r"#(\d+);", lambda match: chr(int(match[1])), label) for label in found} == set(blank)


@needs_dot
def test_markup_stays_text_in_svg(blank):
    blank.update(dict.fromkeys(MARKUP, "top"))
    texts = {element.text for element in ElementTree.fromstring(render(blank)).iterfind(".//{*}text")}
    assert texts == {*MARKUP[:-1], "a\\nb\\x1b[2J\\u202e", "top"}


@needs_dot
def test_png_is_rendered(blank):
    blank.update(LOOPED)
    assert render(blank, "y", format="png").startswith(b"\x89PNG")


def test_missing_graphviz_is_named(blank, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(dpfstore.FormatError, match="Install Graphviz"):
        render(blank)

"""Check a site's redirects: report the loops, and make each chain a single hop.

    python examples/redirects.py redirects.txt > flattened.txt

Each line of the file is an old path and a new one. Blank lines and those that begin with # are skipped.
The rules that are printed lead straight to a page. The exit status is 1 if there is a loop.
"""

import sys
from collections.abc import Iterable

import dpfstore


def read_rules(lines: Iterable[str]) -> dict[str, str]:
    rules: dict[str, str] = {}
    for number, line in enumerate(lines, 1):
        paths = line.split()
        if not paths or paths[0].startswith("#"):
            continue
        if len(paths) != 2:
            sys.exit(f"line {number}: expected an old path and a new one")
        old, new = paths
        if rules.setdefault(old, new) != new:
            sys.exit(f"line {number}: {old} already leads to {rules[old]}")
    return rules


def check(rules: dict[str, str]) -> int:
    with dpfstore.open(":memory:", key_type=str) as site:
        site.update(rules)
        loops = site.cycles()
        for loop in loops:
            print("loop:", " -> ".join([*loop, loop[0]]), file=sys.stderr)
        for old in rules:
            entry = site.cycle_entry(old)
            if entry is None:
                print(old, site.root(old))
            elif entry != old:
                print(f"lost: {old} leads into the loop at {entry}", file=sys.stderr)
    return 1 if loops else 0


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with open(sys.argv[1], encoding="utf-8-sig") as file:
        sys.exit(check(read_rules(file)))

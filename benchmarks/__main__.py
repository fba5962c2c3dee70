"""Run the benchmark: `python -m benchmarks --help`."""

import argparse
import os
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

import dpfstore
from benchmarks import report, shapes
from benchmarks.comparison import compare
from benchmarks.databases import postgresql_server, why_unreachable
from benchmarks.lab import Lab
from benchmarks.plans import FULL, QUICK, TINY
from benchmarks.targets import PARTS
from benchmarks.timing import Disagreement
from benchmarks.writers import measure_writers

CHECKOUT = Path(__file__).resolve().parent.parent
NAMES = (*PARTS, "writers", *shapes.MADE_UP, *shapes.REAL)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m benchmarks",
        description="Time dpfstore beside its peers and against its targets. A full run rewrites the figures "
        "in docs/. Wrong answers fail a run; missed targets are only reported.",
    )
    add, add_form = parser.add_argument, parser.add_mutually_exclusive_group().add_argument
    add_form("--quick", dest="plan", action="store_const", const=QUICK, help="a tenth of the size")
    add_form("--tiny", dest="plan", action="store_const", const=TINY, help="only show that it all works")
    add(
        "--only", metavar="NAME", action="append", choices=NAMES, help="run one part, or several: %(choices)s"
    )
    add("--data", metavar="DIR", type=Path, help="the folder of the real tables (default: ../shared/data)")
    add("--docs", metavar="DIR", type=Path, help="write the page and plots here, also with --quick or --tiny")
    parser.set_defaults(plan=FULL, data=CHECKOUT.parent / "shared" / "data")
    arguments = parser.parse_args()
    if arguments.docs and arguments.only:
        parser.error("--docs needs every part, so it does not go with --only")
    if arguments.plan is FULL and not arguments.only:
        arguments.docs = arguments.docs or CHECKOUT / "docs"
    return arguments


def run(lab: Lab, names: Sequence[str]) -> None:
    for name in names:
        lab.say(name)
        if name in PARTS:
            for outcome in PARTS[name](lab):
                lab.results.outcomes.append(outcome)
                lab.say(f"  {report.one_line(outcome)}")
        elif name == "writers":
            measure_writers(lab)
        else:
            compare(lab, name)
    lab.say("done")


def main() -> None:
    arguments = parse_arguments()
    plan, server = arguments.plan, postgresql_server()
    if sys.platform != "linux":
        sys.exit("The benchmark reads memory use from /proc, so it needs Linux.")
    if not dpfstore.COMPILED:
        sys.exit("The index that Python finds from here is not compiled. Run `pip install -e .` first.")
    if server is None and os.environ.get("CI"):
        sys.exit("CI is set, so nothing may be left out, but DPFSTORE_TEST_URLS names no PostgreSQL server.")
    if server and (why := why_unreachable(server)):
        sys.exit(f"Cannot reach the PostgreSQL server in DPFSTORE_TEST_URLS: {why}")

    # /tmp is often in memory, where a commit would cost nothing.
    with tempfile.TemporaryDirectory(prefix="dpfstore-bench-", dir=os.getenv("TMPDIR", "/var/tmp")) as folder:
        lab = Lab(plan, Path(folder), server, arguments.data)
        if server is None:
            lab.results.left_out.append(
                "everything on PostgreSQL, since `DPFSTORE_TEST_URLS` names no server"
            )
        try:
            run(
                lab, arguments.only or [name for name in NAMES if plan.real_tables or name not in shapes.REAL]
            )
        except Disagreement as disagreement:
            sys.exit(f"The answers disagree, so no time is reported. {disagreement}")
        sections = report.sections(lab)
    print("\n\n".join(filter(None, sections.values())))
    if arguments.docs:
        report.publish(lab, sections, CHECKOUT / "docs", arguments.docs)


if __name__ == "__main__":
    main()

"""What the figures were measured on."""

import os
import platform
import re
import sqlite3
from importlib.metadata import version
from pathlib import Path

from benchmarks.databases import connect_postgresql
from benchmarks.lab import Lab
from benchmarks.plans import FULL

LIBRARIES = ("SQLAlchemy", "psycopg", "sqlalchemy_mptt", "Django", "django-treebeard", "networkx")


def describe(lab: Lab) -> str:
    command = "python -m benchmarks" + ("" if lab.plan is FULL else f" --{lab.plan.name}")
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    software = [f"Python {platform.python_version()}", f"SQLite {sqlite3.sqlite_version}"]
    lines = [
        f"Command: `{command}`",
        f"Machine: {_processor()}, {os.cpu_count()} cores, {memory:.0f} GiB",
        f"Files: Linux, {_file_system(lab.folder)}",
        f"Software: {', '.join(software + [f'{name} {version(name)}' for name in LIBRARIES])}",
    ]
    if lab.server:
        with connect_postgresql(lab.server) as connection:
            query = "SELECT name, current_setting(name) FROM pg_settings WHERE name = ANY(%s) ORDER BY name"
            settings = connection.execute(query, [["fsync", "shared_buffers", "synchronous_commit"]])
            shown = ", ".join(f"`{name} = {value}`" for name, value in settings)
            major, minor = divmod(connection.info.server_version, 10_000)
        lines.append(f"Server: PostgreSQL {major}.{minor}, {shown}")
    lines += [f"Left out: {what}" for what in lab.results.left_out]
    return "\n".join(f"- {line}." for line in lines)


def _processor() -> str:
    details = Path("/proc/cpuinfo").read_text()
    model = re.search(r"model name\s*: (.*)", details)
    return (model[1] if model else platform.machine()) + (" (virtual)" if " hypervisor" in details else "")


def _file_system(folder: Path) -> str:
    mounts = (line.split() for line in Path("/proc/mounts").read_text().splitlines())
    kinds = {Path(point): kind for _, point, kind, *_ in mounts}
    return next(kinds[parent] for parent in folder.resolve().parents if parent in kinds)

"""A tour: the folders of Python's standard library, then 10**18 steps through a million keys."""

import os
import sysconfig
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import dpfstore


def standard_library() -> Iterator[tuple[str, str]]:
    """Pair each file and folder with the folder that holds it."""
    top = Path(sysconfig.get_path("stdlib"))
    for folder, folders, files in os.walk(top):
        folders[:] = [name for name in folders if name not in ("__pycache__", "site-packages")]
        parent = ("lib" / Path(folder).relative_to(top)).as_posix()
        for name in folders + files:
            if name.isprintable():
                yield f"{parent}/{name}", parent


def show(label: str, answer: object) -> None:
    print(f"  {label:<46} {answer}")


def tour_folders(database: Path) -> None:
    print("The standard library, where each file points to its folder")
    text = "lib/email/mime/text.py"
    with dpfstore.open(database, "folders", acyclic=True) as tree:
        tree.update(standard_library())
        show("files and folders", f"{len(tree):,}")
        show("how many are under lib/email", tree.count_descendants("lib/email"))
        show("the way up from text.py", " -> ".join(tree.path(text)))
        show("where it meets lib/email/utils.py", tree.lca(text, "lib/email/utils.py"))

        print("\nMove lib/email into lib/http, which writes one row")
        tree.move("lib/email", "lib/http")
        show("is text.py under lib/http?", tree.reaches(text, "lib/http"))

        print("\nMove lib/http into lib/email/mime")
        try:
            tree.move("lib/http", "lib/email/mime")
        except dpfstore.CycleError as error:
            print(f"  CycleError: {error}")

    print("\nOpen the file again")
    with dpfstore.open(database, "folders") as tree:
        show("the way up from text.py", " -> ".join(tree.path(text)))


def walk(targets: dict[int, int], start: int, steps: int) -> int:
    """Follow a ring by hand: once round to learn its length, and then the steps that remain."""
    key, length = targets[start], 1
    while key != start:
        key, length = targets[key], length + 1
    for _ in range(steps % length):
        key = targets[key]
    return key


def tour_ring(database: Path, size: int = 1_000_003, steps: int = 10**18) -> None:
    print(f"\nA ring of {size:,} keys (storing it takes a few seconds)", flush=True)
    targets = {key: (key + 1) % size for key in range(size)}
    with dpfstore.open(database, "ring", key_type=int) as ring:
        ring.update(targets)
        for label, follow in ("dpfstore", ring.follow), ("a plain walk", lambda *at: walk(targets, *at)):
            start = time.perf_counter()
            key = follow(0, steps)
            seconds = time.perf_counter() - start
            show(f"10**18 steps from 0, by {label}", f"{key:,}, in {seconds * 1000:.3f} ms")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        tour_folders(Path(folder) / "demo.db")
        tour_ring(Path(folder) / "demo.db")

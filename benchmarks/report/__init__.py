"""The results as Markdown, for the terminal and for docs/performance.md, and as plots."""

import re
from pathlib import Path

from benchmarks.lab import Lab
from benchmarks.report import machine, tables
from benchmarks.report.tables import one_line

__all__ = ["one_line", "publish", "sections"]

PAGE = "performance.md"


def sections(lab: Lab) -> dict[str, str]:
    """Give the text that goes between each pair of markers in the page."""
    results = lab.results
    return {
        "shapes": tables.shapes(results.heats, lab.plan.common_size),
        "sizes": tables.sizes(results.heats),
        "writers": tables.writers(results.commit_rates),
        "targets": tables.targets(results.outcomes, lab.plan),
        "machine": machine.describe(lab),
    }


def publish(lab: Lab, sections: dict[str, str], docs: Path, destination: Path) -> None:
    """Write the page in `docs` to `destination` with new figures, and its plots and their data beside it."""
    from benchmarks.report import plots  # Matplotlib is slow to import.

    page = (docs / PAGE).read_text(encoding="utf-8")
    for name, text in sections.items():
        start, end = f"<!-- {name} -->", f"<!-- /{name} -->"
        found = re.search(f"{start}.*{end}", page, re.DOTALL)
        if found is None:
            raise ValueError(f"{docs / PAGE} has lost the markers {start} and {end}")
        page = page.replace(found[0], f"{start}\n\n{text}\n\n{end}")
    images = destination / "images"
    images.mkdir(parents=True, exist_ok=True)
    (destination / PAGE).write_text(page, encoding="utf-8")
    (images / "speed.csv").write_text(tables.every_figure(lab.results.heats), encoding="utf-8")
    plots.save(plots.side_by_side(lab.results.heats, lab.plan.common_size), images / "speed.svg")
    plots.save(plots.by_size(lab.results.heats), images / "speed.sizes.svg")

"""Files in, and files and pictures out.

>>> import io, dpfstore, dpfstore.formats
>>> with dpfstore.open(":memory:") as graph:
...     summary = dpfstore.formats.import_file(graph, io.BytesIO(b"id,parent\\n1,\\n2,1\\n"))
...     print(dpfstore.formats.tree(graph))
1 (1 below)
└── 2
"""

from dpfstore.formats.exporting import export_file
from dpfstore.formats.importing import ImportSummary, import_file
from dpfstore.formats.pictures.diagram import draw, render
from dpfstore.formats.pictures.terminal import tree

__all__ = ["ImportSummary", "draw", "export_file", "import_file", "render", "tree"]

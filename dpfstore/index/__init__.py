"""The graph in memory. Nothing here knows of SQL, locks or transactions.

Three layers, each speaking only to the one below:

- `core.Index` turns keys into slots (small integers) and applies changed rows.
- `walks.Walks` is a pointer graph over slots, with cycles and aliases.
- `forest.Forest` is a link-cut forest, which has neither.

On top of them, `queries` answers the reads, `edits` plans the writes and `audit` checks the invariants.
All are plain Python, which Cython compiles with the C types of the .pxd file beside each.
"""

import warnings

from dpfstore.index import core, edits, forest, queries, walks
from dpfstore.index.audit import audit
from dpfstore.index.core import Index

__all__ = ["COMPILED", "Index", "audit", "edits", "queries"]

COMPILED: bool = not any(str(part.__file__).endswith(".py") for part in (core, edits, forest, queries, walks))

if not COMPILED:
    warnings.warn(
        f"dpfstore's index is not compiled in {__path__[0]}, so it is correct but many times slower. "
        "If that is a source checkout, start Python in another folder or run `pip install -e .` there. "
        "Otherwise install a C compiler and Python's headers, and install dpfstore again.",
        RuntimeWarning,
        stacklevel=2,
    )

"""dpfstore beside its peers, and against its own targets. docs/performance.md gives the method."""

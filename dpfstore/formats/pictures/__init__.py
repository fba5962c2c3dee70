"""Pictures of a graph. Each shows an excerpt that can be read, and counts what it leaves out."""

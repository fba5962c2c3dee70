"""Alembic revisions of dpfstore's tables. A released revision is never edited."""

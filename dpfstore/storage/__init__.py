"""The graph in SQL. Nothing here knows of the index.

A `Source` lends `Store`s. A store is one graph's tables, as seen through one `Link` to the database;
there is a subclass for each database. Every error that leaves this package is one of dpfstore's own.
"""

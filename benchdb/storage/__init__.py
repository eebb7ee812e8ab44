"""Store tests and predictions in an SQLite or PostgreSQL database.

To open a database, `addresses` parses its path or URL, `engines` creates the SQLAlchemy engine, and
`migrate` updates it to the tables in `schema`. `database` then provides transactions, waiting for
locks with `lock_waiting`.

`rows` reads and inserts in bulk, and `changes` logs each edit. `specimens`, `predictions` and
`specimen_history` hold the queries. `backup` copies and restores a whole database.
"""

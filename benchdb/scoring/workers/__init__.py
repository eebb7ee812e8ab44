"""Run models in other processes, which receive arrays and have no access to the database.

`executors` (on this machine) or `cluster` (on Dask) passes each task to a worker `process`. There,
`file_tracking` records which data files the model reads.
"""

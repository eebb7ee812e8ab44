"""Score on a schedule, and import the files that people put in an inbox folder.

`triggers` says when to score; each such time is called a tick. At each tick, `worker` starts
``benchdb score`` in a new process, which first calls `inbox` if an inbox is given.
"""

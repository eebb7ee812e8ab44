"""The Python API. The commands and the pages ask it, so a script can do whatever they can."""

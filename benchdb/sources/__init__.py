"""Public compilations of tests: pinned, downloaded on request, and read into the catalogue."""

"""Finding rows that are one test: evidence on pairs, then groups, then the row that counts."""

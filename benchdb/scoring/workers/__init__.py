"""Running models in other processes, which get arrays and no access to the database."""

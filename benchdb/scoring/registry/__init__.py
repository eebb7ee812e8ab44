"""Find and load models, and identify the exact version of each.

1. `loading` gathers the models from their `origins`: entry points and plug-in files.
2. `source_code` and `data_files` hash what each model depends on.
3. `fingerprints` combines those hashes with the declaration.
4. `registry` holds the models by id, with the parameter `variants` saved in the database.
5. `listing` describes them for users.
"""

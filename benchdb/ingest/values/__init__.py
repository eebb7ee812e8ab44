"""Turn the cells of matched columns into validated values in the catalogue's units.

The modules act in this order:

1. `cleaning` prepares the cells, with `cell_formats` and `annotations`.
2. `row_roles` finds the control beams.
3. `parsing` reads each column, with `column_readers`, `number_parsing` and `column_units`.
4. `conversions` (with `formulas`) and `control_beams` derive missing fields.
5. `validation` checks whole rows.

`marks` records where a worksheet's cells came from, and `marked_cells` uses that to read them.
`recomputing` derives values again after a correction.

`cell_messages` collects what they report about cells. The spellings of units and their conversion
are in `benchdb.ingest.vocabulary.unit_parsing`.
"""

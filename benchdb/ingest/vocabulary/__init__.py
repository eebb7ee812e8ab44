"""The headers, symbols, units and category words that files use, and what each means.

`header_matching` matches a header to a field. It uses the catalogue, the notation in `symbols`, and
the stand-ins in `derived_fields`. `second_meanings` lists what else a symbol can mean.
`unit_parsing` parses and converts units. `category_names` recognises words such as "EBR" in cells.
"""

"""Read xlsx, xls and ods workbooks, with the formatting of their cells.

No single library gives a cell's number format, superscripts, strike-through and formula together
with its value. The fast ones also allocate every cell up to a stray one in a far corner. So `xlsx`
and `ods` stream the XML themselves, through `xml_stream`, and `xls` uses xlrd.

`sheet_choice` is the entry point. `sheet_cells` holds what the three readers share.
"""

"""xlsx, xls and ods, read for what their cells show as well as for what they hold.

No one library tells a cell's number format, superscripts, strike-through and formula together with
its value, and the fast ones lay out every cell up to a stray one in a far corner. So the two XML
formats are streamed here, and xlrd reads xls.
"""

"""Bytes to grids of text: encodings, delimited text and workbooks."""

"""Grids to tables, each with a header and rows of data."""

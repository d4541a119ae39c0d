"""Grids to tables, each with a header, a shape and a role for each column."""

"""Choosing from a front. Nothing here searches."""

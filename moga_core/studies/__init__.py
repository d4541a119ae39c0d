"""Saved studies: what they hold, their file format and their store."""

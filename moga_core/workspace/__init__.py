"""A user's files, edits, settings and answers as one value, and its history."""

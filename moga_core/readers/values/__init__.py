"""What one text says: a number, a time, a mark, or the meaning of a heading."""

"""A clear floor: machines in rows, rows in blocks, and blocks in bays."""

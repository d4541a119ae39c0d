"""What the tables say, matched by name and made into one plant."""

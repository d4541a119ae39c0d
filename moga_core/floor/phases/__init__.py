"""The roll-out on the floor: a phase builds one cell, and a search puts the phases in order."""

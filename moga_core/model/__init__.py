"""The plant, the rules, and what a design is worth."""

"""One parser a shape, from a table to operations and facts about parts and machines."""

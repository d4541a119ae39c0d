"""Group a factory's machines into cells."""

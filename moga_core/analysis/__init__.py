"""Questions asked of a result, some of which run further solves."""

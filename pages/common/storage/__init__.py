"""A visitor's work, kept in their own browser so that it outlives a reload and a restart of the server."""

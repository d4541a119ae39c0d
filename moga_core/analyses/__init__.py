"""Questions asked of a study, a module each. `protocol` says what they have in common."""

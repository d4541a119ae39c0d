"""Files to take away: CSV, Excel and HTML."""

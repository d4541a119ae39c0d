"""A study and its sections as files: CSV, Excel, HTML and drawings."""

"""What each table holds: its shape, the role of each column, and the tables that it joins."""

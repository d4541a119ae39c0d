"""The drawing of the floors."""

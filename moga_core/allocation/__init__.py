"""Whose work goes to which machines. It lies below `decide`, since scoring any design needs its allocation."""

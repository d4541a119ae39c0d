"""What a server with many visitors needs, apart from any dashboard library."""

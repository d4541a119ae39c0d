"""Engines: each turns a problem into candidate designs."""

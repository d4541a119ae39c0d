"""Measurements of speed and quality. Run `python -m benchmarks`; results go to benchmarks/out/."""

"""The measurements behind docs/speed.md. Run them with `python -m benchmarks`."""

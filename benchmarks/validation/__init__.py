"""Every accuracy figure of the manual: python -m benchmarks.validation writes docs/validation.md."""

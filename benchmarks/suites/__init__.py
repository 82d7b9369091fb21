"""The benchmarks, a module per subject. Each takes a `Bench` and yields figures."""

"""The speed targets of editdesk, each measured as a ratio within one run. See docs/benchmarks.md."""

"""Small programs that the benchmarks run in processes of their own: baselines, peers and the stopwatch."""

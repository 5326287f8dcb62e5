"""patlang against its peers: `python -m benchmarks`. `docs/performance.md` has the results."""

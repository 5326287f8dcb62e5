"""Exhaustive search: cut into shards, and run here, on local cores or on a cluster."""

"""Giving meaning to syntax trees: names are looked up, and parts checked against their family."""

"""Statistics, families and maps: what the words of the language stand for."""

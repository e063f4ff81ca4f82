"""The dictionaries and texts that the benchmark searches."""

"""Which clauses govern, their results, and how each result came about."""

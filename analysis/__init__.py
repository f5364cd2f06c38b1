"""Numerical procedures around the clauses."""

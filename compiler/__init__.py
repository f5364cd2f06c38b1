"""Syntax trees to checked numpy functions."""

"""Offshore classification rules as checked, executable, traceable files."""

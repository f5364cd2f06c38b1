"""Meshes and shell stresses from finite element programs."""

from .recognise import read_fe_results, read_mesh

__all__ = ["read_fe_results", "read_mesh"]

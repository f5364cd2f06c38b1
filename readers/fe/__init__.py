"""Meshes and shell stresses from finite element programs."""

from .recognise import read_mesh

__all__ = ["read_mesh"]

"""Scatter diagrams and heading rosettes."""

from .recognise import BUILT_IN, read_scatter
from .rosette import read_rosette

__all__ = ["BUILT_IN", "read_rosette", "read_scatter"]

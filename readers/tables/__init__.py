"""The one table reader. It knows the forms that files take; callers bring the column names."""

from .grid import Grid, read_grid
from .header import normalise
from .options import Options
from .sources import read_batches, read_table, sheet_names
from .table import Column, Table

__all__ = ["Column", "Grid", "Options", "Table", "normalise", "read_batches", "read_grid", "read_table", "sheet_names"]

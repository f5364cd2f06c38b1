"""A project: its file, and the tables that it names."""

from .project import Project, read_project

__all__ = ["Project", "read_project"]

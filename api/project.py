"""A project, with whatever it asks to have computed before its checks."""

from typing import Any

from ..readers.project import Project, read_project


def open_project(*arguments: Any) -> Project:
    """Takes the arguments of `read_project`."""
    project = read_project(*arguments)
    if "fatigue" in project.settings.values:
        from .project_fatigue import add_damage

        add_damage(project)
    return project

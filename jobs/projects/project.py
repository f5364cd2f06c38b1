"""A project, with whatever it asks to have computed before its checks."""

from collections.abc import Iterable, Mapping

from ...arguments import Folders, ProjectLike, Tables
from ...errors import Problem, ScantleError, suggest
from ...grammar import statements as s
from ...readers.project import Project, read_project
from ...readers.project.settings import has_unit_waves
from ..rules import folders


def open_project(
    project: ProjectLike,
    rules: Folders = None,
    form: str | None = None,
    as_printed: bool = False,
    units: str | None = None,
    members: Tables | None = None,
    compartments: Tables | None = None,
    loads: Tables | None = None,
    in_batches: bool | None = False,
    also: Iterable[str] = (),
    what_if: Mapping[str, object] | None = None,
) -> Project:
    """The arguments are those of `read_project`."""
    frames = {"members": members, "compartments": compartments, "loads": loads}
    read = read_project(
        project, folders(rules), form, as_printed, units, frames, in_batches, also=also, what_if=what_if
    )
    if has_unit_waves(read.settings):
        from ..model_fatigue.run import ModelFatigueRun

        ModelFatigueRun(read)
    elif "fatigue" in read.settings.values:
        from ..waves.project_fatigue import add_damage

        add_damage(read)
    return read


def find_member(project: Project, member: str) -> int:
    ids = project.dataset.rows[s.MEMBER].ids
    if (row := ids.index_of(member := str(member))) is None:
        raise ScantleError(
            Problem(f"there is no member '{member}'", project.settings.name, suggest(member, ids.head(5000)))
        )
    return row

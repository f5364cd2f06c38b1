"""`scantle fatigue PROJECT`."""

from pathlib import Path
from typing import Any

from ...errors import Problem, ScantleError
from ...jobs.model_fatigue.run import OUTPUTS, ModelFatigueRun
from ...jobs.rules import folders
from ...jobs.waves.results import check_outputs
from ...readers.project import read_project
from ...reports.text.model_fatigue import damage_lines
from ..common import INCOMPLETE, OK, print_json, warn

_OWN = ("out", "explain", "documents", "as_json", "rules", "form", "as_printed")


def whole_model(path: Path, options: dict[str, Any]) -> int:
    """Gives the exit status."""
    out, explain, documents, as_json, rules, form, as_printed = map(options.pop, _OWN)
    for name in (name for name, value in options.items() if value not in (None, [], ())):
        flag = "--set" if name == "parameters" else f"--{name.replace('_', '-')}"
        raise ScantleError(Problem("does not apply to a project", flag, "The project file states all that is needed."))
    check_outputs(out or (), OUTPUTS)
    project = read_project(path, folders(rules), form, as_printed)
    run = ModelFatigueRun(project)
    working = run.explain(explain, documents) if explain else None
    warn(project.warnings)
    check_outputs(out or (), OUTPUTS, run.inputs)
    for one in out or ():
        run.write(one)
    if as_json:
        whole = {"results": run.table.to_dicts(), "warnings": list(map(str, project.warnings)), "notes": run.notes}
        print_json(working.to_dict() if working else whole)
    else:
        print(working or "\n".join(damage_lines(run.title, run.summary, run.table, path)))
    return INCOMPLETE if run.table["damage"].has_nulls() else OK

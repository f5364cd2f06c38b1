import json
from pathlib import Path
from typing import Annotated

import typer

from ...errors import Problem, ScantleError, suggest
from ...files import read_bytes, replacing
from ..common import RulesOption

EXAMPLES = Path(__file__).parents[2] / "examples"


def _with_overlays(path: Path, folder: Path, rules: list[Path]) -> bytes:
    from ...jobs.record import relative

    names = json.dumps([relative(overlay.resolve(), folder) for overlay in rules], ensure_ascii=False)
    return f"rules = {names}\n".encode() * (path.name == "project.toml") + read_bytes(path)


def command(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write the project.")],
    example: Annotated[str, typer.Option(metavar="NAME", help="Which example to start from.")] = "semi",
    blank: Annotated[
        str | None, typer.Option(metavar="UNIT_TYPE", help="Write a workbook to fill in, for this kind of unit.")
    ] = None,
    rules: RulesOption = None,
) -> None:
    """Write an example project to start from. With --rules, the project names those overlays."""
    if blank is not None:
        from ...jobs.designing.blank import blank_workbook

        if example != "semi" or rules:
            raise ScantleError(Problem("--blank stands alone", hint="Leave out --example and --rules."))
        blank_workbook(path := folder / "unit.xlsx", blank)
        print(f"Wrote {path}. Fill in its sheets.\nNext: scantle check {path}")
        return
    if rules:
        from ...jobs.rules import load_library

        load_library(rules)
    known = sorted(path.name for path in EXAMPLES.iterdir() if path.is_dir() and not path.name.startswith("_"))
    if example not in known:
        raise ScantleError(Problem(f"there is no example '{example}'", hint=suggest(example, known)))
    source = EXAMPLES / example
    files = [path for path in sorted(source.rglob("*")) if path.is_file() and "__pycache__" not in path.parts]
    targets = {folder / path.relative_to(source): path for path in files}
    if taken := [path for path in targets if path.exists()]:
        raise ScantleError(Problem("already exists", str(taken[0]), "Name a new folder; nothing was written."))
    for target, path in targets.items():
        with replacing(target) as scratch:
            scratch.write_bytes(_with_overlays(path, folder, rules) if rules else read_bytes(path))
    print(f"Wrote {len(files)} files to {folder}.")
    if (folder / "project.toml").exists():
        project = folder / "project.toml"
        has_loads = b"[dla]" in read_bytes(project)
        print(
            f"Next: scantle dla {project} --out {folder / 'loads'}" if has_loads else f"Next: scantle check {project}"
        )

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from ...analysis.waves.curves import known_curves
from ...compiler.model import Clause
from ...errors import Problem, ScantleError
from ...interpreter.evaluate.frames import Rules
from ...jobs.rules import load_library
from ...jobs.waves.fatigue import FatigueRun, fatigue
from ...reports.plain import columns
from ...reports.text.waves import fatigue_lines
from ..common import SchedulerOption
from .options import answer, with_shared_options

Files = list[Path] | None
Texts = list[str] | None


@with_shared_options
def command(
    project: Annotated[
        Path | None,
        typer.Argument(metavar="[PROJECT.toml]", help="A project with unit-wave loads, for its whole model."),
    ] = None,
    rao: Annotated[Files, typer.Option(metavar="FILE", help="RAOs of stress.")] = None,
    scatter: Annotated[Texts, typer.Option(metavar="FILE", help="A scatter diagram, or north-atlantic.")] = None,
    curve: Annotated[str | None, typer.Option(metavar="NAME", help="The S-N curve, such as abs/air/D.")] = None,
    curves: Annotated[bool, typer.Option("--curves", help="List the S-N curves.")] = False,
    thickness: Annotated[str | None, typer.Option(metavar="LENGTH", help="Such as 30mm.")] = None,
    scf: Annotated[str | None, typer.Option(metavar="NUMBER", help="Stress concentration factor.")] = None,
    life: Annotated[str | None, typer.Option(metavar="TIME", help="Such as 20yr.")] = None,
    share: Annotated[Texts, typer.Option(metavar="PART", help="Of the life, once for each loading condition.")] = None,
    weibull_range: Annotated[Texts, typer.Option(metavar="STRESS", help="The largest range in the life.")] = None,
    weibull_shape: Annotated[Texts, typer.Option(metavar="NUMBER", help="The shape of their distribution.")] = None,
    cycles: Annotated[Texts, typer.Option(metavar="NUMBER", help="Weibull cycles in the whole life.")] = None,
    weibull_probability: Annotated[
        Texts, typer.Option(metavar="P", help="The chance of exceeding --weibull-range, if not once in the life.")
    ] = None,
    histogram: Annotated[Files, typer.Option(metavar="FILE", help="Columns 'range [MPa]' and 'cycles'.")] = None,
    series: Annotated[Files, typer.Option(metavar="FILE", help="Columns 'time [s]' and stresses.")] = None,
    duration: Annotated[Texts, typer.Option(metavar="TIME", help="The time that a histogram or series covers.")] = None,
    scheduler: SchedulerOption = None,
    **options: Any,
) -> None:
    """Fatigue damage of a whole FE model, or from stress RAOs, a Weibull distribution, a histogram or a time series."""
    if curves:
        known = known_curves(Rules(load_library(options["rules"])))
        rows = [(name, clause.title, "not confirmed" * _is_doubted(clause)) for name, clause in known.items()]
        print("\n".join(columns(rows, "")))
        return

    def lines(results: FatigueRun) -> Iterable[str]:
        return fatigue_lines(results.damages, results.table)

    detail = {"curve": curve, "thickness": thickness, "scf": scf, "life": life, "share": share}
    weibull = {
        "weibull_range": weibull_range,
        "weibull_shape": weibull_shape,
        "weibull_probability": weibull_probability,
    }
    records = {"rao": rao, "scatter": scatter, "cycles": cycles, "histogram": histogram, "series": series}
    options |= detail | weibull | records | {"duration": duration, "scheduler": scheduler}
    if project:
        from .model_fatigue import whole_model

        raise typer.Exit(whole_model(project, options))
    if curve is None:
        raise ScantleError(Problem("no S-N curve is given", hint="Add one such as --curve abs/air/D; see --curves."))
    answer(fatigue, lines, options)


def _is_doubted(clause: Clause) -> bool:
    return any("not confirmed" in remark.text for remark in clause.remarks)

"""The sea of each loading condition, on the grid of its panel pressures."""

from dataclasses import replace

from ...analysis.waves.cautions import check_grid
from ...analysis.waves.findings import Findings
from ...analysis.waves.sea import Sea
from ...readers.project import Project
from ..waves.dla import sea_maker
from .section import ModelFatigue


def seas_of(project: Project, fatigue: ModelFatigue, findings: Findings) -> dict[str, Sea]:
    seas = {}
    for name, floating in fatigue.floating.items():
        # A stress differs between seas from port and from starboard, so no heading is mirrored.
        grid = replace(floating.motions.rao_set(), source=floating.pressures.source)
        seas[name] = sea_maker(project)(floating.condition, findings, grid, None)
        check_grid(seas[name])
    return seas

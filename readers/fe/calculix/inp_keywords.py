"""What is done with the keywords of an Abaqus or CalculiX deck that the mesh is not made from."""

from collections.abc import Collection

from ....errors import Problem, ScantleError
from ..results import some
from .inp_blocks import KeywordBlock

_MOVE_NODES = {"SYSTEM", "NMAP", "NGEN", "NFILL", "NCOPY", "ELGEN", "ELCOPY", "IMPORT"}
_JOINTS = "joins parts that share no nodes, but their edges are taken as free"
_TOLD = {
    **dict.fromkeys(("TIE", "SHELLTOSOLIDCOUPLING", "FASTENER"), _JOINTS),
    "MODELCHANGE": "removes elements in some steps, but the mesh is taken as whole",
    "IMPERFECTION": "moves nodes, but they are taken where *NODE has them",
}
# Materials, loads, supports, contact, steps and output leave the mesh as it is.
_NO_GEOMETRY = """
    HEADING PREPRINT MATERIAL ELASTIC PLASTIC DENSITY EXPANSION CONDUCTIVITY SPECIFICHEAT DAMPING DEFORMATIONPLASTICITY
    ORIENTATION TRANSFORM NORMAL TRANSVERSESHEARSTIFFNESS SECTIONCONTROLS SECTIONPOINTS RELEASE SPRING DASHPOT GAP MASS
    ROTARYINERTIA NONSTRUCTURALMASS CONNECTORSECTION CONNECTORBEHAVIOR CONNECTORELASTICITY BOUNDARY EQUATION MPC
    RIGIDBODY COUPLING KINEMATIC KINEMATICCOUPLING DISTRIBUTING DISTRIBUTINGCOUPLING SURFACE SURFACEINTERACTION
    SURFACEBEHAVIOR FRICTION CONTACT CONTACTPAIR AMPLITUDE TIMEPOINTS INITIALCONDITIONS PHYSICALCONSTANTS TEMPERATURE
    CLOAD DLOAD DSLOAD INERTIARELIEF LOADCASE ENDLOADCASE STEP ENDSTEP STATIC FREQUENCY BUCKLE DYNAMIC MODALDYNAMIC
    MODALDAMPING STEADYSTATEDYNAMICS HEATTRANSFER NOANALYSIS CONTROLS RESTART OUTPUT NODEFILE ELFILE NODEOUTPUT
    ELEMENTOUTPUT NODEPRINT ELPRINT SECTIONPRINT CONTACTFILE CONTACTOUTPUT CONTACTPRINT ENERGYOUTPUT TRANSVERSESHEAR
"""


def unread_keywords(blocks: list[KeywordBlock], read: Collection[str]) -> list[str]:
    """Warnings. A keyword that makes or moves nodes or elements is refused."""
    for block in blocks:
        option = {"NODE": "SYSTEM", "NODALTHICKNESS": "GENERATE"}.get(block.keyword, "")
        if block.keyword in _MOVE_NODES and (block.rows or block.keyword != "SYSTEM"):
            raise ScantleError(Problem(f"*{block.keyword} is not read", block.where, "Write the mesh out in full."))
        if option and block.options.get(option, "R") != "R":
            message = f"{option} on *{block.keyword} is not read"
            raise ScantleError(Problem(message, block.where, "Write each node's values out in full."))
    known = {*read, *_NO_GEOMETRY.split()}
    others = list(dict.fromkeys(block.keyword for block in blocks if block.keyword not in known))
    warnings = [f"*{keyword} {_TOLD[keyword]}." for keyword in others if keyword in _TOLD]
    if unknown := [f"*{keyword[:40]}" for keyword in others if keyword not in _TOLD]:
        warnings.append(f"Keywords that are not known are left out: {some(unknown)}.")
    return warnings

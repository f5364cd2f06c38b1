"""Small files in other tools' formats.

Every RAO file here describes the same raft, which follows the surface of a deep-water wave exactly.
"""

import struct

import numpy as np

G = 9.80665
OMEGAS = (0.4, 0.8)
HEADINGS = (0, 30, 180)


def raft(heading, omega):
    """Surge to yaw under the wave cos(wt - k.x), as leads, in m/m and rad/m."""
    c, s, k = np.cos(np.radians(heading)), np.sin(np.radians(heading)), omega**2 / G
    return np.array([-1j * c, -1j * s, 1, -1j * k * s, 1j * k * c, -0.2j * k * s * c])


def assert_is_raft(raos, atol=2e-4):
    expected = np.array([[raft(h, w) for w in raos.frequencies] for h in raos.headings]).transpose(2, 0, 1)
    expected[3:] *= 180 / np.pi
    assert raos.names == ("surge", "sway", "heave", "roll", "pitch", "yaw")
    assert raos.units == ("m", "m", "m", "deg", "deg", "deg")
    np.testing.assert_allclose(raos.frequencies, OMEGAS, rtol=1e-3)
    np.testing.assert_allclose(raos.values, expected, atol=atol, rtol=1e-3)


def wamit(first=lambda w: 2 * np.pi / w, scale=1.0):
    rows = []
    for w in OMEGAS:
        for h in HEADINGS:
            for mode, v in enumerate(raft(h, w) * [1, 1, 1, scale, scale, scale], 1):
                parts = (abs(v), np.angle(v, deg=True), v.real, v.imag)
                rows.append(f"{first(w):14.6E}{h:14.6E}{mode:6d}" + "".join(f"{x:14.6E}" for x in parts))
    return "\n".join(rows) + "\n"


def wamit_out(scale=1.0, gravity=G, turn=0):
    waves = [
        f" Wave period (sec) = {2 * np.pi / w:.6E}   Wavenumber (kL) = {w * w * scale / gravity:.6E}" for w in OMEGAS
    ]
    return "\n".join(
        [
            f" Gravity: {gravity:.5f}    Length scale: {scale:.5f}",
            " Water depth:  infinite   Water density: 1025.0",
            f" XBODY = 0.0000 YBODY = 0.0000 ZBODY = 0.0000 PHIBODY = {turn:.1f}",
            *waves,
        ]
    )


def hydrostar(mode=4, unit="deg/m", speed=0.0, kind="MOTION"):
    head = [
        "#     Waterdepth           :  150.0",
        f"#            Forward speed :   {speed:.4f}  m/s",
        "# Reference point of body 1: (   10.000    0.000   -2.000)",
        f"#RAOTYPE    :  {kind}\n#COMPONENT  :  {mode}\n#UNIT       :  {unit}",
        "#NBHEADING   3\n#HEADING   0.00  30.00  180.00\n#---w(r/s)------",
    ]
    for w in OMEGAS:
        v = np.array([raft(h, w)[mode - 1] for h in HEADINGS]) * (180 / np.pi if unit == "deg/m" else 1)
        head.append(" ".join(f"{x:.6E}" for x in [w, *abs(v), *np.angle(v, deg=True) % 360]))
    return "\n".join([*head, "#ENDFILE\n"])


def aqwa(metres=1.0, cards="", structures=(1,)):
    lines = [" JOB AQWA  LINE", cards, f" WATER  DEPTH  . . . = {900 / metres:.4f}"]
    lines += [f" ACCELERATION  DUE  TO GRAVITY . . . = {G / metres:.3f}"]
    lines += [" STRUCTURE  DIRECTIONS   1   2   3", " ------", "      1      0.00   30.00  180.00"]
    for n in structures:
        for title, power in (("", 0), ("VEL ", 1)):
            lines += ["1", f" * * * * F O R   S T R U C T U R E   {n} * * * *"]
            lines += [f"    {title}R.A.O.S-VARIATION WITH WAVE PERIOD/FREQUENCY", " PERIOD   FREQ   DIRECTION", " ----"]
            for h in HEADINGS:
                for w in OMEGAS:
                    v = n * raft(h, w) * (1j * w) ** power * np.repeat([1, 180 / np.pi * metres], 3)
                    start = f"{2 * np.pi / w:8.2f}{w:8.3f}" + (f"{h:10.2f}" if w == OMEGAS[0] else " " * 10)
                    lines.append(start + "".join(f"{abs(x):11.5f}{-np.angle(x, deg=True):8.2f}" for x in v))
    return "\n".join(lines) + "\n"


ORCAFLEX = {
    "RAOResponseUnits": "radians",
    "RAOWaveUnit": "amplitude",
    "WavesReferredToBy": "frequency (rad/s)",
    "RAOPhaseConvention": "leads",
    "RAOPhaseUnitsConvention": "degrees",
    "RAOPhaseRelativeToConvention": "crest",
    "SurgePositive": "forward",
    "SwayPositive": "port",
    "HeavePositive": "up",
    "RollPositiveStarboard": "down",
    "PitchPositiveBow": "down",
    "YawPositiveBow": "port",
    "Symmetry": "None",
}


def orcaflex(
    value=raft, wave=float, phase=lambda v: np.angle(v, deg=True), headings=HEADINGS, units="SI", at="~", **conventions
):
    motions = ("Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw")
    lines = ["%YAML 1.1\n---\nGeneral:", f"  UnitsSystem: {units}", "VesselTypes:", "  - Name: Raft"]
    lines += [f"    {key}: {said}" for key, said in (ORCAFLEX | conventions).items()]
    lines += ["    Draughts:\n      - Name: Full\n        DisplacementRAOs:\n          RAOOrigin: [0, 0, 0]"]
    lines += [f"          PhaseOrigin: [{at}, ~, ~]\n          RAOs:"]
    for h in headings:
        lines += [f"            - RAODirection: {h}"]
        lines += [" " * 14 + "RAOPeriodOrFrequency, " + ", ".join(f"RAO{m}Amp, RAO{m}Phase" for m in motions) + ":"]
        for w in OMEGAS:
            lines += [" " * 16 + f"- [{wave(w)}, " + ", ".join(f"{abs(v)}, {phase(v)}" for v in value(h, w)) + "]"]
    return "\n".join(lines) + "\n...\n"


def long_table():
    rows = ["response,frequency [rad/s],heading [deg],amplitude,unit,phase [deg]"]
    for mode, name in enumerate(("Surge", "Sway", "Heave", "Roll", "Pitch", "Yaw")):
        for h in HEADINGS:
            for w in OMEGAS:
                v = raft(h, w)[mode]
                rows.append(f"{name},{w},{h},{abs(v):.8f},{'m/m' if mode < 3 else 'rad/m'},{np.angle(v, deg=True):.2f}")
    return "\n".join(rows) + "\n"


SCATTER = "Hs\\Tz,5.5,6.5,7.5\n0.5,10,20,0\n1.5,5,40,25\n"

BULK = """SOL 101
CEND
BEGIN BULK
GRID    1               0.      0.      0.
GRID,2,,2.+3,0.,0.
GRID*   3                               2000.           1000.
*       0.
GRID\t4\t\t0.\t1.E3\t0.
GRID    5       7       1000.   90.     0.
CORD2C  7               0.      1000.   0.      0.      1000.   1.      +A
+A      1.      1000.   0.
CQUAD4  10      1       1       2       3       4       $ deck
CTRIA3  11      1       4       3       5
                        10.     11.     15.
CBAR    12      2       1       2       0.      0.      1.
PSHELL  1       1       20.
ENDDATA
"""

INP = """** A quadrilateral and a triangle
*NODE
1, 0, 0, 0
2, 2000., 0
3, 2.e3, 1000, 0
4, 0, 1000, 0
5, 0, 2000, 0
*Element, type=S4R, elset=Deck
10, 1, 2,
 3, 4
*ELEMENT, TYPE=S3
11, 4, 3, 5
*ELEMENT, TYPE=B31, ELSET=BAR
12, 1, 2
*ELSET, ELSET=NOSE, GENERATE
11, 12
*SHELL SECTION, ELSET=DECK, MATERIAL=STEEL
20
*SHELL SECTION, ELSET=NOSE, MATERIAL=STEEL
12
"""


def frd(digits=2):
    """A plate 2 by 1 by 0.1 in the yz plane, its first side along z: szz 100 with bending, syy -20, syz 7."""
    corners = [(0, 0), (0, 2), (-1, 2), (-1, 0)]
    nodes = [(x, y, z) for x in (-0.05, 0.05) for y, z in corners]

    def rows(values):
        def field(x):
            return f"{x:12.5E}" if digits == 2 else f"{x:.5E}".replace("E+", "E+0").replace("E-", "E-0")

        return [f" -1{n:10d}" + "".join(map(field, row)) for n, row in enumerate(values, 1)] + [" -3"]

    lines = ["    1C", f"    2C{8:30d}{1:38d}", *rows(nodes), f"    3C{1:30d}{1:38d}"]
    lines += [" -1         1    1    0    1", " -2" + "".join(f"{n:10d}" for n in range(1, 9)), " -3"]
    lines += [f"    1PSTEP{1:26d}{1:12d}{3:12d}", f"  100CL  101 1.000000000{8:12d}{0:22d}    1           1"]
    lines += [" -4  STRESS      6    1", *rows([(0, -20, 100 + 1000 * x, 0, 7, 0) for x, _, _ in nodes]), " 9999\n"]
    return "\n".join(lines)


def op2(subcases, order="<", approach=11, kind=33):
    """Stresses of element 10, by subcase, as two fibres of (z, sx, sy, txy). It holds no mesh."""

    def record(data):
        return struct.pack(f"{order}i", len(data)) + data + struct.pack(f"{order}i", len(data))

    def keys(*values):
        return b"".join(record(struct.pack(f"{order}i", value)) for value in values)

    name = record(b"OES1X1  ")
    data = keys(2) + name + keys(-1, 7) + record(bytes(28)) + keys(-2, 1, 0, 2) + name + keys(-3, 1, 0)
    count = -3
    for case, fibres in subcases.items():
        body = struct.pack(f"{order}i16f", 101, *fibres[0], 0, 0, 0, 0, *fibres[1], 0, 0, 0, 0)
        if kind == 64:
            body = body[:4] + b"CEN/" + bytes(4) + body[4:] + bytes(4 * 68)
        header = struct.pack(f"{order}50i", approach, 5, kind, case, 1, 0, 0, 0, 1, len(body) // 4, 1, *[0] * 39)
        for words in (header + b" " * 384, body):
            count -= 1
            data += keys(len(words) // 4) + record(words) + keys(count, 1, 0)
    return data + keys(0, 0)

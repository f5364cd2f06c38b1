"""Writes the made-up RAOs of this example: damped oscillators, excited less and less by short waves."""

from pathlib import Path

import numpy as np

OMEGA = np.round(np.arange(0.2, 1.801, 0.05), 2)
WAVE_NUMBER = OMEGA**2 / 9.81


def oscillator(natural, damping):
    return 1 / (1 - (OMEGA / natural) ** 2 + 2j * damping * OMEGA / natural)


def motions(heading):
    fading = np.exp(-14 * WAVE_NUMBER)
    slope = np.degrees(WAVE_NUMBER) * fading * 1j
    yield "heave", "m/m", fading * oscillator(0.55, 0.22)
    yield "roll", "deg/m", -slope * np.sin(heading) * oscillator(0.45, 0.25)
    yield "pitch", "deg/m", 0.7 * slope * np.cos(heading) * oscillator(0.6, 0.25)


def stresses(heading, scale):
    def hump(peak, width):
        return scale * np.exp(-(((OMEGA - peak) / width) ** 2))

    yield "BRACE-END", hump(0.8, 0.35) * (3 + 6 * np.sin(heading) ** 2 + np.sin(heading))
    yield "COLUMN-FOOT", hump(0.65, 0.3) * (4 + 4 * abs(np.sin(2 * heading)))


def write(name, header, rows):
    Path(__file__).with_name(name).write_text("\n".join([header, *rows]) + "\n")


write(
    "motions.csv",
    "response,unit,heading [deg],frequency [rad/s],amplitude,phase [deg]",
    (
        f"{name},{unit},{heading},{omega:g},{abs(value):.4f},{np.degrees(np.angle(value)):.0f}"
        for heading in range(0, 181, 15)
        for name, unit, values in motions(np.radians(heading))
        for omega, value in zip(OMEGA, values, strict=True)
    ),
)
for condition, scale in (("operating", 1.0), ("survival", 1.15)):
    write(
        f"{condition}.csv",
        "heading [deg],frequency [rad/s],BRACE-END [MPa/m],COLUMN-FOOT [MPa/m]",
        (
            f"{heading},{omega:g},{brace:.3f},{column:.3f}"
            for heading in range(0, 360, 15)
            for omega, brace, column in zip(
                OMEGA, *(values for _, values in stresses(np.radians(heading), scale)), strict=True
            )
        ),
    )

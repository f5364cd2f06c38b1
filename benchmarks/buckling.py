"""A million panel load cases of NI 615, plate and stiffener, against hand-written numpy in the same run.

The baseline has only what these rows need: simply supported edges, uniform stresses and continuous tees. Like the
rules, it solves each interaction formula exactly, with no search.
"""

import time

import numpy as np
import scantle

ROWS = 1_000_000
E, NU = 206000.0, 0.3
LAMBDA_C = 1.13 / 2 * (1 + np.sqrt(1 - 0.88 / 1.13))
RANGES = {
    "l [mm]": (2000, 3600),
    "s [mm]": (600, 850),
    "t_p [mm]": (9, 22),
    "h_w [mm]": (200, 380),
    "t_w [mm]": (9, 13),
    "b_f [mm]": (90, 150),
    "t_f [mm]": (12, 20),
    "R_eH_P [MPa]": (315, 390),
    "sigma_x [MPa]": (-80, 200),
    "sigma_y [MPa]": (-40, 80),
    "tau [MPa]": (-120, 120),
    "P [kPa]": (0, 200),
}
ALLOWED = 0.8


def plate(alpha, beta_p, sigma_E, C_x, R, sigma_x, sigma_y, tau):
    K_y, K_tau = (1 + 1 / alpha**2) ** 2, np.sqrt(3) * (5.34 + 4 / alpha**2)
    lam = np.sqrt(R / (K_y * sigma_E))
    r = np.where(lam < LAMBDA_C, lam * (1 - lam / 1.13), 0.22)
    F = np.maximum((1 - (K_y / 0.91 - 1) / np.clip(lam**2 - 0.5, 1, 3)) * (1 - 1 / alpha), 0)
    T = lam + 14 / (15 * lam) + 1 / 3
    H = np.maximum(lam - 2 * lam / (1.13 * (T + np.sqrt(T**2 - 4))), r)
    C_y = 1.13 * (1 / lam - (r + F**2 * (H - r)) / lam**2)
    shear = tau * np.sqrt(3) / (R * np.minimum(1, 0.84 / np.sqrt(R / (K_tau * sigma_E))))
    e = 2 / beta_p**0.25
    x, y, z = (np.maximum(sigma_x, 0) / (C_x * R)) ** e, (np.maximum(sigma_y, 0) / (C_y * R)) ** e, shear**e
    both = (sigma_x >= 0) & (sigma_y >= 0)
    combined = np.where(both, x + y + z - (0.7 - 0.3 * beta_p / alpha**2) * np.sqrt(x * y), 0)
    von_mises = np.where(both, 0, np.sqrt(sigma_x**2 + sigma_y**2 - sigma_x * sigma_y + 3 * tau**2) / R)
    return np.maximum(np.maximum(combined, np.maximum(x, y) + z) ** (1 / e), von_mises)


def first_yield(sigma_a, left, K, p, q, tau, tau_0, c_f):
    def root(slope, offset):
        A, B = left * (c_f + offset) + K * offset, sigma_a * (c_f + offset) + (left + K) * slope
        return (B + np.sqrt(B**2 - 4 * A * sigma_a * slope)) / (2 * A)

    without, with_shear = root(p, 0), root(p + q * tau, q * tau_0)
    return np.where(without >= tau / tau_0, without, with_shear)


def stiffener(span, s, t_p, h_w, t_w, b_f, t_f, C_x, R, sigma_x, sigma_y, tau, P):
    both = (sigma_x > 0) & (sigma_y > 0)
    x = np.where(both & (sigma_y >= NU * sigma_x), np.maximum(sigma_x - NU * sigma_y, 0), sigma_x)
    y = np.maximum(np.where(both & (sigma_x >= NU * sigma_y), sigma_y - NU * sigma_x, sigma_y), 0)
    alpha, wave = span / s, (np.pi / span) ** 2
    b_eff1 = np.where(x > 0, C_x * s, s)
    A_p = np.minimum(b_eff1, s * np.minimum(1.12 / (1 + 1.75 / (alpha / np.sqrt(3)) ** 1.6), 1)) * t_p
    A_w, A_f, e_f = h_w * t_w, b_f * t_f, h_w + t_f / 2
    A_s, z_w, z_f = A_w + A_f, (t_p + h_w) / 2, t_p / 2 + e_f
    axis = (A_w * z_w + A_f * z_f) / (A_p + A_s)
    inertia = (A_p * t_p**2 + A_w * h_w**2 + A_f * t_f**2) / 12 + A_w * z_w**2 + A_f * z_f**2 - (A_p + A_s) * axis**2
    F_E, cube, web_cube = wave * E * inertia, t_p * t_p * t_p, t_w * t_w * t_w
    c_f = F_E * wave * (1 + 1 / (1 + 0.91 / (alpha / 2 + 2 / alpha) ** 2 * (12 * inertia / (s * cube) - 1)))
    tau_0, q = t_p * np.sqrt(R * E * (1.47 / span**2 + 0.49 / s**2)), np.sqrt(2) * t_p / s
    p = t_p / s * (np.maximum(x * (1 + A_s / (s * t_p)), 0) * wave * s**2 + 2 * y)
    overall, P_z = np.maximum(p / c_f, (p + q * tau) / (c_f + q * tau_0)), p + q * np.maximum(tau - tau_0, 0)
    I_T = (web_cube * (h_w - 0.63 * t_w) + t_f * t_f * t_f * (b_f - 0.63 * t_f)) / 3
    I_omega = A_f * (b_f * e_f) ** 2 / 12
    fixation = 1 + 1 / (wave * np.sqrt(I_omega * (0.75 * s / cube + h_w / web_cube)))
    sigma_ET = E / (A_w * h_w**2 / 3 + A_f * e_f**2) * (fixation * wave * I_omega + 0.385 * I_T)
    sigma_w = E * b_f / 2 * e_f * span / h_w / 1000 * wave * (1 / (1 - 0.4 * R / sigma_ET) - 1)
    sigma_a, moment = x * (s * t_p + A_s) / (b_eff1 * t_p + A_s), P / 1000 * s * span**2 / 24
    bow = span / 1000 + moment * span**2 / (16 * E * inertia)
    eta = 0
    for fibre, warping in ((t_p / 2 + h_w + t_f - axis, sigma_w), (t_p / 2 + axis, 0)):
        fixed, K = moment * fibre / inertia + warping, F_E * bow * fibre / inertia
        is_idle = (P_z < c_f) & (sigma_a + fixed + K * P_z / (c_f - P_z) <= 0)
        eta = np.maximum(eta, np.where(is_idle, 0, first_yield(sigma_a, R - fixed, K, p, q, tau, tau_0, c_f)))
    return np.maximum(overall, eta)


def by_hand(span, s, t_p, h_w, t_w, b_f, t_f, R, sigma_x, sigma_y, tau, P):
    sigma_E, tau = np.pi**2 * E / (12 * (1 - NU**2)) * (t_p / s) ** 2, np.abs(tau)
    lam = np.sqrt(R / (4 * sigma_E))
    C_x = np.where(lam <= LAMBDA_C, 1, 1.13 * (1 / lam - 0.22 / lam**2))
    of_plate = plate(span / s, s / t_p * np.sqrt(R / E), sigma_E, C_x, R, sigma_x, sigma_y, tau)
    eta = np.maximum(of_plate, stiffener(span, s, t_p, h_w, t_w, b_f, t_f, C_x, R, sigma_x, sigma_y, tau, P))
    return eta / ALLOWED, eta <= ALLOWED


def compiled(*columns):
    given = dict(zip(RANGES, columns, strict=True)) | {"shape": "tee", "eta_all": ALLOWED}
    result = scantle.evaluate("bv-ni615:4/2.6.3", given)
    return result.utilisation, result.utilisation <= 1


def seconds(work, columns):
    start = time.process_time()
    work(*columns)
    return time.process_time() - start


def main():
    rng = np.random.default_rng(1)
    columns = [rng.uniform(low, high, ROWS) for low, high in RANGES.values()]
    ours, theirs = compiled(*columns), by_hand(*columns)
    assert np.allclose(ours[0], theirs[0]) and (ours[1] == theirs[1]).all()
    ours, theirs = np.min([[seconds(work, columns) for work in (compiled, by_hand)] for _ in range(7)], axis=0)
    print(f"NI 615 4/2.6.3 on a million rows {ours * 1e3:>7.0f} ms{ours / theirs:>7.2f} x plain numpy   target 2")


if __name__ == "__main__":
    main()

"""Right simulators of the kinds that a check could most easily fail. Each draws its own noise."""
import math
import random

import numpy as np
from scipy.special import ndtr


def euler(s0, v0, r, k, vbar, xi, rho, T, n, m, rng, fix="truncation", dtype=np.float64, antithetic=False):
    dt, s, v = dtype(T / n), np.full((n + 1, m), s0, dtype), np.full((n + 1, m), v0, dtype)
    for i in range(n):
        z = rng.standard_normal((2, (m + 1) // 2 if antithetic else m)).astype(dtype)
        z = np.concatenate([z, -z], axis=1)[:, :m] if antithetic else z
        now = np.maximum(v[i], 0)
        s[i + 1] = s[i] * np.exp((r - now / 2) * dt + np.sqrt(now * dt) * (rho * z[0] + (1 - rho**2) ** 0.5 * z[1]))
        v[i + 1] = v[i] + k * (vbar - now) * dt + xi * np.sqrt(now * dt) * z[0]
        v[i + 1] = {"truncation": v[i + 1], "reflection": np.abs(v[i + 1]), "floor": np.maximum(v[i + 1], 1e-8)}[fix]
    return s, v


def with_variance(next_variance, s0, v0, r, k, vbar, xi, rho, T, n, m, rng):
    """Andersen's step of the asset, after any step of the variance."""
    dt, x, v = T / n, np.full((m, n + 1), math.log(s0)), np.full((m, n + 1), v0)
    for i in range(n):
        v[:, i + 1] = next_variance(v[:, i], k, vbar, xi, dt, rng)
        integral = (v[:, i] + v[:, i + 1]) * dt / 2
        along = (v[:, i + 1] - v[:, i] - k * vbar * dt + k * integral) / xi
        x[:, i + 1] = x[:, i] + r * dt - integral / 2 + rho * along + np.sqrt((1 - rho**2) * integral) * rng.standard_normal(m)
    return x, v


def quadratic_exponential(v, k, vbar, xi, dt, rng):
    growth = -math.expm1(-k * dt)
    mean = v + (vbar - v) * growth
    psi = xi**2 * growth / k * (v * (1 - growth) + vbar * growth / 2) / mean**2
    z, inverse = rng.standard_normal(len(v)), 2 / np.minimum(psi, 1.5)
    square, zero = inverse - 1 + np.sqrt(inverse * (inverse - 1)), (psi - 1) / (psi + 1)
    exponential = mean / (1 - zero) * np.log(np.maximum((1 - zero) / ndtr(-z), 1))
    return np.where(psi <= 1.5, mean / (1 + square) * (np.sqrt(square) + z) ** 2, exponential)


def exact(v, k, vbar, xi, dt, rng):
    scale = -(xi**2) * math.expm1(-k * dt) / (4 * k)
    return scale * rng.noncentral_chisquare(4 * k * vbar / xi**2, v * math.exp(-k * dt) / scale)


class OnePath:
    """Milstein's scheme in plain loops, on the generator of the standard library."""

    def __init__(self, v0, k, vbar, xi):
        self.v0, self.k, self.vbar, self.xi = v0, k, vbar, xi

    def variance(self, T, n):
        dt, v = T / n, [self.v0]
        for _ in range(n):
            now, dB = max(v[-1], 0), random.gauss(0, math.sqrt(dt))
            v.append(v[-1] + self.k * (self.vbar - now) * dt + self.xi * math.sqrt(now) * dB + self.xi**2 * (dB * dB - dt) / 4)
        return v


def fractional(H, kappa, theta, nu, y0, T, n, m, rng):
    """The trapezoid rule, on fBm by Cholesky's method."""
    lags = np.abs(np.subtract.outer(np.arange(n), np.arange(n)))
    factor = np.linalg.cholesky(((lags + 1) ** (2 * H) - 2 * lags ** (2 * H) + np.abs(lags - 1) ** (2 * H)) / 2)
    dt, y = T / n, [np.full(m, y0)]
    for dB in factor @ rng.standard_normal((n, m)) * dt**H:
        a, b = 1 + theta * dt / 4, y[-1] + nu * dB / 2 + (kappa / y[-1] - theta * y[-1]) * dt / 4
        y.append((b + np.sqrt(b * b + a * kappa * dt)) / (2 * a))
    return y

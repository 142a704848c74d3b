"""A simulator as a thesis has it: an ordinary function that draws its own noise. It knows nothing of fheston."""
import numpy as np


def fractional_noise(H, T, n, M, rng):
    """Increments of fBm, by Davies and Harte's method."""
    lags = np.arange(n + 1.0)
    covariance = ((lags + 1) ** (2 * H) - 2 * lags ** (2 * H) + np.abs(lags - 1) ** (2 * H)) / 2
    spectrum = np.fft.fft(np.concatenate([covariance, covariance[-2:0:-1]])).real.clip(0)
    normals = rng.standard_normal((M, 2 * n)) + 1j * rng.standard_normal((M, 2 * n))
    return np.fft.fft(normals * np.sqrt(spectrum / (2 * n))).real[:, :n] * (T / n) ** H


def step(y, dB, dt, kappa, theta, nu):
    """The trapezoid rule for the drift."""
    a, b = 1 + theta * dt / 4, y + nu * dB / 2 + (kappa / y - theta * y) * dt / 4
    return (b + np.sqrt(b * b + a * kappa * dt)) / (2 * a)


def simulate(H, kappa, theta, nu, Y0, T, n, M, rng):
    dB, Y = fractional_noise(H, T, n, M, rng), np.full((M, n + 1), Y0)
    for k in range(n):
        Y[:, k + 1] = step(Y[:, k], dB[:, k], T / n, kappa, theta, nu)
    return np.linspace(0, T, n + 1), Y

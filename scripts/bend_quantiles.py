"""Prints the expected values of statistics/bend-quantiles.test.ts. It needs NumPy and SciPy.

This is a second implementation of the fit of an order. It works on the levels, not on their slopes, with a dense
covariance for each law and exact derivatives, and it neither merges nor drops any part of the mixture.
"""

import itertools
import json

import numpy as np
from scipy.optimize import brentq
from scipy.stats import norm

PROBABILITIES = [0.001, 0.025, 0.5, 0.975, 0.999]


def second_terms(least_gap):
    gaps = [gap for gap in least_gap * np.exp(0.4 * np.arange(50)) if gap <= 2]
    for gap, log_size, correlation in itertools.product(gaps, range(-7, 6), [1, 0, -0.8, -1]):
        if correlation >= 0 or log_size < 0:
            yield gap, log_size, correlation


def quantiles(steps, errors, noise, least_gap, shift, is_exact_table):
    x = np.log(np.array(steps) / steps[0])
    y = np.log(errors)
    design = np.column_stack([np.ones_like(x), -x])
    further = np.column_stack([np.exp(-power * x) for power in ([1, 2, 3, 4] if is_exact_table else [1, 2])])
    scatters = 10 ** (np.arange(15) / 2.5 - 6)
    # Scatter that the known noise drowns counts as the least scatter.
    scatters[scatters <= noise / 4] = scatters[0]
    rows = []
    for gap, log_size, correlation in second_terms(least_gap):
        term = np.exp(log_size - gap * x)
        square = 1 + 2 * correlation * term + term**2
        by_log_size = term * (correlation + term) / square
        # A law stands for those within half a spacing of the prior's grid.
        freedoms = np.column_stack([-0.2 * gap * x * by_log_size, 0.5 * by_log_size])
        log_prior = norm.logpdf(log_size, -1.5, 2) - 4 * np.log1p(term[-1] ** 2)
        for size, scatter in itertools.product([0.001, 0.05, 1], scatters):
            sources = np.hstack([np.hypot(noise, scatter) * np.eye(len(x)), size * further, freedoms])
            root = np.linalg.qr(sources.T, mode="r").T
            white = np.linalg.solve(root, np.column_stack([design, y - np.log(square) / 2]))
            r = np.linalg.qr(white, mode="r")
            log_evidence = -r[2, 2] ** 2 / 2 - np.log(np.abs([*np.diag(root), r[0, 0], r[1, 1]])).sum()
            rows.append([r[1, 2] / r[1, 1], np.hypot(1 / r[1, 1], 0.005), log_prior + log_evidence])
    means, deviations, log_weights = np.array(rows).T
    weights = np.exp(log_weights - log_weights.max())
    slopes = -np.diff(y) / np.diff(x)
    masked = 0.14 * min(abs(slopes[:2].mean() - slopes[-3:].mean()), 1)

    def below(order):
        moved = [(0.6, 0), (0.2, shift[0]), (0.2, shift[1] + masked)]
        return sum(chance * np.average(norm.cdf(order - by, means, deviations), weights=weights) for chance, by in moved)

    return [round(brentq(lambda order: below(order) - p, -50, 50), 6) for p in PROBABILITIES]


LADDERS = [
    ("a noisy line", [8, 16, 32, 64, 128], [0.35, 0.26, 0.17, 0.127, 0.088], 0.03, 0.2, [-0.05, 0.01]),
    ("three printed rows", [10, 20, 40], [0.0066, 0.0017, 0.00043], 0, 0.05, [0, 0]),
    ("a slope that falls", [4, 8, 16, 32, 64, 128], [3.0, 1.6, 0.875, 0.489, 0.281, 0.1665], 0.004, 0.5, [0, 0]),
    ("a slope that rises", [5, 10, 30, 60, 200], [0.2, 0.17, 0.125, 0.097, 0.058], 0.01, 0.2, [-0.01, 0.01]),
    ("a wild start", [2, 4, 8, 16, 32, 64], [90, 4, 0.6, 0.26, 0.126, 0.0626], 0.001, 1, [0, 0]),
    ("scatter beyond the noise", [4, 8, 16, 32, 64, 128], [1.3, 0.4, 0.31, 0.1, 0.08, 0.025], 0.01, 1, [0, 0]),
    ("an exact table", [4, 8, 16, 32, 64, 128], [0.2122, 0.01799, 1.804e-3, 2.142e-4, 2.654e-5, 3.312e-6], 0, 0.05, [0, 0]),
]

for name, *ladder in LADDERS:
    print(f"  {json.dumps([name, *ladder, quantiles(*ladder, name == 'an exact table')])},")

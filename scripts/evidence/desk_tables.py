"""Prints, as JSON, tables of prices on random models of Heston: desk_tables.py samples|slips COUNT SEED

It shares no code with fheston. `samples` are right Monte Carlo prices, from exact draws of the asset at maturity. `slips` are
the exact prices of another model. Half of those have a slip that check-price knows, and half one that it does not.
"""
import json
import sys

import numpy as np
from exact_prices import SPOT, call_price, heston_transform

POINTS = 2**16


def random_model(random):
    ranges = {"v0": (0.02, 0.1), "k": (0.5, 4), "vbar": (0.02, 0.1), "xi": (0.2, 0.7)}
    return {
        "s0": SPOT,
        "rate": random.uniform(0.01, 0.06),
        "dividend": random.uniform(0.005, 0.03),
        "rho": random.uniform(-0.9, 0.3),
        "maturity": round(random.uniform(0.1, 2), 1),
        "heston": {name: random.uniform(*ends) for name, ends in ranges.items()},
    }


def exact_sample(model, paths, random):
    """The law of log(S/F) on a fine grid, by inverting its characteristic function."""
    spacing = 24 * model["maturity"] ** 0.5 / POINTS
    frequencies = 2 * np.pi * np.fft.rfftfreq(POINTS, spacing)
    chances = np.fft.fftshift(np.fft.irfft(np.conj(heston_transform(model)(frequencies + 0.5j)))).clip(0)
    logs = random.choice(spacing * (np.arange(POINTS) - POINTS // 2), paths, p=chances / chances.sum())
    return SPOT * np.exp((model["rate"] - model["dividend"]) * model["maturity"] + logs)


def sampled_table(place, random):
    model, paths, is_controlled = random_model(random), int(10 ** random.uniform(3, 5)), place % 2 == 1
    ends, maturity = exact_sample(model, paths, random), model["maturity"]
    control = ends - SPOT * np.exp((model["rate"] - model["dividend"]) * maturity)
    kind, rows = random.choice(["call", "put"]), []
    for strike in np.round(SPOT * np.exp(0.22 * maturity**0.5 * np.linspace(-5, 5, random.choice([5, 11, 21]))), 1):
        samples = np.exp(-model["rate"] * maturity) * np.maximum(ends - strike if kind == "call" else strike - ends, 0)
        if is_controlled:
            samples = samples - np.cov(samples, control)[0, 1] / control.var(ddof=1) * control
        rows.append({"kind": kind, "strike": strike, "price": samples.mean(), "standardError": samples.std(ddof=1) / paths**0.5})
    return {"name": f"{'With' if is_controlled else 'Without'} a control variate", "model": model, "rows": rows}


def changed(model, **changes):
    heston = {name: changes.pop(name, value) for name, value in model["heston"].items()}
    return {**model, "heston": heston, **changes}


# Each gives the model that is priced and a factor on its prices. A known one stands under words of the cause that it should get.
KNOWN = {
    "not discounted": lambda m, h, _: (m, np.exp(m["rate"] * m["maturity"])),
    "discounted twice": lambda m, h, _: (m, np.exp(-m["rate"] * m["maturity"])),
    "dividend is left out": lambda m, h, _: (changed(m, dividend=0), 1),
    "dividend has the wrong sign": lambda m, h, _: (changed(m, dividend=-m["dividend"]), 1),
    "a year has 360 days": lambda m, h, _: (changed(m, maturity=m["maturity"] * 365 / 360), 1),
    "compounded once a year": lambda m, h, _: (changed(m, rate=np.log1p(m["rate"])), 1),
    "swapped": lambda m, h, _: (changed(m, v0=h["vbar"], vbar=h["v0"]), 1),
    "ρ has the wrong sign": lambda m, h, _: (changed(m, rho=-m["rho"]), 1),
    "ρ is left out": lambda m, h, _: (changed(m, rho=0), 1),
}
UNKNOWN = [
    *[lambda m, h, by, name=name: (changed(m, **{name: h[name] * by}), 1) for name in ("v0", "k", "vbar", "xi")],
    *[lambda m, h, by, name=name: (changed(m, **{name: m[name] * by}), 1) for name in ("rate", "dividend")],
    lambda m, h, by: (changed(m, rho=m["rho"] - np.sign(m["rho"]) * abs(np.log(by))), 1),
    lambda m, h, by: (changed(m, maturity=m["maturity"] * by**0.3), 1),
    lambda m, h, by: (m, by**0.1),
]


def wrong_table(place, random):
    model, known = random_model(random), random.choice(list(KNOWN)) if place % 2 == 0 else None
    slip = KNOWN[known] if known else UNKNOWN[random.integers(len(UNKNOWN))]
    by = np.exp(random.choice([-1, 1]) * random.uniform(0.1, 0.7))
    digits, noise = [(4, 0), (2, 0), (4, 0.001), (4, 0.005)][random.integers(4)]
    common, rows = random.normal(), []
    for k in random.choice(9, random.integers(1, 10), replace=False):
        strike, maturity = [90, 100, 110][k % 3], round(model["maturity"] + 0.5 * (k // 3), 1)
        priced, factor = slip(changed(model, maturity=maturity), model["heston"], by)
        # A dividend is a smaller spot, and the price is homogeneous in the spot and the strike.
        carry = np.exp(-priced["dividend"] * priced["maturity"])
        price = factor * carry * call_price(heston_transform(priced), strike / carry, priced)
        score = 0.9 * common + 0.19**0.5 * random.normal()
        row = {"strike": strike, "maturity": maturity, "price": round(price * (1 + noise * score), digits), "rounding": 10.0**-digits / 2}
        rows.append({**row, "standardError": noise * price} if noise else row)
    return {"name": "A known slip" if known else "A slip on no list", "slip": known, "model": model, "rows": rows}


if __name__ == "__main__":
    table_of, generator = {"samples": sampled_table, "slips": wrong_table}[sys.argv[1]], np.random.default_rng(int(sys.argv[3]))
    json.dump([table_of(place, generator) for place in range(int(sys.argv[2]))], sys.stdout)

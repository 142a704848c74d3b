"""A user's code for the timings: a right scheme, and a pricer with a common mistake."""
import sys
from pathlib import Path

import numpy as np

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"
sys.path += [str(EXAMPLES), str(EXAMPLES / "model")]
import schemes


def trapezoid(request):
    model, y = request["model"], schemes.trapezoid(request)["y"]
    sigma = request["sigma"](y[:, :-1])
    dW = model["rho"] * request["dV"] + np.sqrt(1 - model["rho"] ** 2) * request["dIndependent"]
    log_return = (sigma * dW - sigma**2 * request["dt"] / 2).sum(axis=1)
    return {"y": y, "logPrice": np.log(model["s0"]) + model["mu"] * model["maturity"] + log_return}


def price(request):
    """It correlates W with B^H itself, scaled to the variance of V."""
    import paper

    noise = paper.noise(request)
    noise["dV"] = noise["dB"] * request["dt"] ** (0.5 - request["model"]["hurst"])
    samples = paper.sample({**request, **noise})
    return {"price": samples.mean(), "standardError": samples.std(ddof=1) / np.sqrt(len(samples))}

"""Stands in for the normal draws of NumPy and of `random`, so that a generator's answer is a function of given normals.

It is installed before the user's module is imported, since that may import a function by name or make a Generator.
Outside `supplying`, every stand-in passes its call on to the real one.
"""
import contextlib
import os
import random

import numpy as np

supply = None
# Draws beyond the given normals are only counted, and at most so far.
MOST_COUNTED = 2**22


class Supply:
    """Each distinct real draw gets the next given normal. Code that draws the same numbers twice still gets them twice."""

    def __init__(self, normals):
        # They are taken from the end, since code that also reads the request's list starts at its front.
        self.normals, self.process = normals[::-1], os.getpid()
        # The first draws, while they come in a few arrays and are all distinct. Each has its own index as its place.
        self.first = np.empty(0)
        self.places = {}

    def __len__(self):
        return len(self.places) or len(self.first)

    def places_of(self, flat):
        if not self.places and 4 * len(flat) >= len(self.first):
            drawn = np.concatenate([self.first, flat])
            ordered = np.sort(drawn)
            if (ordered[1:] != ordered[:-1]).all():
                self.first = drawn
                return np.arange(len(drawn) - len(flat), len(drawn))
        places = self.places = self.places or {value: place for place, value in enumerate(self.first.tolist())}
        return np.array([places.setdefault(value, len(places)) for value in flat.tolist()], dtype=int)

    def instead_of(self, real):
        if len(self) > max(len(self.normals), MOST_COUNTED):
            return real
        flat = np.asarray(real, dtype=float).ravel()
        wanted = self.places_of(flat)
        given = self.normals[wanted] if len(self) <= len(self.normals) else flat
        return float(given[0]) if np.ndim(real) == 0 else given.reshape(np.shape(real))


def is_supplying():
    # The workers of a pool would each start from the same place in the list.
    return supply is not None and supply.process == os.getpid()


@contextlib.contextmanager
def supplying(normals):
    global supply
    supply = Supply(normals)
    try:
        yield supply
    finally:
        supply = None


def stand_in_for(real):
    """A subclass of Generator or RandomState. Their other normal draws, such as randn, go through these methods."""

    class IsReal(type):
        def __instancecheck__(cls, instance):
            return isinstance(instance, real) if cls is StandIn else super().__instancecheck__(instance)

    class Units(real):
        def standard_normal(self, size):
            return np.eye(size[-1])

    factors = {}

    class StandIn(real, metaclass=IsReal):
        def standard_normal(self, *arguments, **options):
            if not is_supplying():
                return super().standard_normal(*arguments, **options)
            return self._given_normals(*arguments, **options)

        def _given_normals(self, size=None, dtype=float, out=None):
            # Draws in single precision would repeat by chance.
            normals = supply.instead_of(super().standard_normal(size if out is None else out.shape))
            if out is None:
                return normals if size is None else normals.astype(dtype)
            out[...] = normals
            return out

        def normal(self, loc=0.0, scale=1.0, size=None):
            if not is_supplying() or np.any(np.asarray(scale) < 0):
                return super().normal(loc, scale, size)
            shape = (np.broadcast(loc, scale).shape or None) if size is None else size
            return np.asarray(loc) + np.asarray(scale) * self._given_normals(shape)

        def multivariate_normal(self, mean, cov, size=None, *arguments, **options):
            if not is_supplying():
                return super().multivariate_normal(mean, cov, size, *arguments, **options)
            # NumPy's own factor is kept, since it would be computed again for each of hundreds of calls.
            key = (np.asarray(cov, dtype=float).tobytes(), repr((arguments, options)))
            if key not in factors:
                factors.clear()
                zeros = np.zeros(len(mean))
                factors[key] = Units(np.random.PCG64(0)).multivariate_normal(zeros, cov, len(mean), *arguments, **options)
            shape = (*(() if size is None else np.atleast_1d(size)), len(mean))
            return np.asarray(mean) + self._given_normals(shape) @ factors[key]

    StandIn.__name__ = real.__name__
    return StandIn


def stand_in_for_scalar(real):
    def draw(mu=0.0, sigma=1.0):
        return mu + sigma * supply.instead_of(real(0.0, 1.0)) if is_supplying() else real(mu, sigma)

    return draw


def stand_in_for_method(real):
    return lambda self, *arguments, **options: stand_in_for_scalar(real.__get__(self))(*arguments, **options)


def install(seed):
    """Generators that the code leaves unseeded follow from `seed`, so that a run can be repeated."""
    legacy, real_default = np.random.mtrand._rand, np.random.default_rng
    Generator, RandomState = stand_in_for(np.random.Generator), stand_in_for(np.random.RandomState)

    def default_rng(seed=None):
        return seed if isinstance(seed, Generator) else Generator(real_default(seed).bit_generator)

    shared = RandomState(legacy._bit_generator)
    for module in np.random, np.random.mtrand:
        for name, value in list(vars(module).items()):
            if getattr(value, "__self__", None) is legacy:
                setattr(module, name, getattr(shared, name, value))
    np.random.mtrand._rand = shared
    np.random.Generator, np.random.RandomState, np.random.default_rng = Generator, RandomState, default_rng
    random.gauss, random.normalvariate = map(stand_in_for_scalar, (random.gauss, random.normalvariate))
    random.Random.gauss, random.Random.normalvariate = map(stand_in_for_method, (random.Random.gauss, random.Random.normalvariate))
    seed_all(seed)


def seed_all(seed):
    """Seeds the global generators, and those that the code makes without a seed."""
    # The request's own seed must not give the same stream as these.
    entropy = random.Random(f"fheston/{seed}")
    np.random.bit_generator.randbits = entropy.getrandbits
    np.random.seed(entropy.getrandbits(32))
    random.seed(entropy.getrandbits(64))

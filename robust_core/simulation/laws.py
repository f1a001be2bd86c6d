"""The distributions that durations and impacts follow, as tables of quantiles and as curves."""

import functools
import hashlib
from typing import NamedTuple

import numpy as np

from robust_core.model import ThreePoint

QUANTILES = 1024


class Curve(NamedTuple):
    """A distribution for drawing, in the units of its three points."""

    values: np.ndarray
    heights: np.ndarray
    """The density, with 1 at the peak. Three equal points give one upright line."""
    mean: float
    p80: float


def key_of(id: str) -> int:
    """What sets one id's draws apart from all others."""
    return int.from_bytes(hashlib.blake2b(id.encode(), digest_size=8).digest())


@functools.cache
def beta_quantiles(alpha: float, beta: float) -> np.ndarray:
    edges = np.linspace(0, 1, 4 * QUANTILES + 1)
    middles = (edges[1:] + edges[:-1]) / 2
    cumulative = np.append(0, np.cumsum(middles ** (alpha - 1) * (1 - middles) ** (beta - 1)))
    return np.interp(np.linspace(0, 1, QUANTILES + 1), cumulative / cumulative[-1], edges)


def three_point_quantiles(law: ThreePoint) -> np.ndarray:
    """From 0 at the optimistic point to 1 at the pessimistic one."""
    mode = _mode(law)
    if law.shape == "pert":
        return beta_quantiles(1 + 4 * mode, 5 - 4 * mode)
    return _triangular_quantiles(mode)


def curve_of(law: ThreePoint, points: int = 121) -> Curve:
    low, spread, mode = law.optimistic, law.pessimistic - law.optimistic, _mode(law)
    if not spread:
        return Curve(np.full(2, low), np.array([0.0, 1.0]), low, low)
    shares = np.union1d(np.linspace(0, 1, points), mode)
    if law.shape == "pert":
        heights = shares ** (4 * mode) * (1 - shares) ** (4 - 4 * mode)
        mean = (low + 4 * law.likely + law.pessimistic) / 6
    else:
        heights = np.where(shares == mode, 1, np.interp(shares, (0, mode, 1), (0, 1, 0)))
        mean = (low + law.likely + law.pessimistic) / 3
    p80 = low + spread * float(np.quantile(three_point_quantiles(law), 0.8))
    return Curve(low + spread * shares, heights / heights.max(), mean, p80)


def _mode(law: ThreePoint) -> float:
    low, high = law.optimistic, law.pessimistic
    return round((law.likely - low) / (high - low), 3) if high > low else 0.5


@functools.cache
def _triangular_quantiles(mode: float) -> np.ndarray:
    share = np.linspace(0, 1, QUANTILES + 1)
    return np.where(share < mode, np.sqrt(share * mode), 1 - np.sqrt((1 - share) * (1 - mode)))

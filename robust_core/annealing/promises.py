"""The starts that were promised, for searches that must pay to move them."""

from typing import NamedTuple

import numpy as np


class Promises(NamedTuple):
    """With these, the due date only costs: the planned finish may pass it, up to `horizon`."""

    starts: np.ndarray
    """By node."""
    prices: np.ndarray
    """By node, the cost of each period between its planned start and its promised one."""
    horizon: int

    def costs(self, starts: np.ndarray) -> np.ndarray:
        """By node."""
        costs: np.ndarray = self.prices * np.abs(starts - self.starts)
        return costs

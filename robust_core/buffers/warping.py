"""Passing slack between distant stretches of a long plan, which neighbours take too long to do.

The plan is taken as a rod along the time axis, as stiff as it is loaded, and held where starts lie
against their bounds. It gives way to the forces that nothing has balanced.
"""

import numpy as np

_GIVE = 0.3
"""Of the typical overrun, how far a node gives under a force as large as its load."""
_STRETCH = 16
"""The least length of a stretch, in mean durations."""
_MOST_STRETCHES = 200


class Rod:
    def __init__(self, lengths: np.ndarray, span: int, spread: float) -> None:
        """For nodes of these `lengths` within `span`, which typically overrun by `spread`."""
        self.stretches = int(min(_MOST_STRETCHES, span / (_STRETCH * max(1, lengths.mean()))))
        self._scale = self.stretches / max(1, span)
        self._strains = (lengths * self._scale) ** 2
        self._give = self._most_give = _GIVE * spread
        self._joints, self._work = np.zeros(self.stretches + 1), 0.0

    def moves(
        self, times: np.ndarray, loads: np.ndarray, holds: np.ndarray, forces: np.ndarray
    ) -> np.ndarray:
        """All by node. The rod must have at least one stretch."""
        count = self.stretches
        along = (times * self._scale).clip(0, count)
        stretch = np.minimum(along.astype(np.int64), count - 1)
        part = along - stretch

        def at_joints(values: np.ndarray) -> np.ndarray:
            early = np.bincount(stretch, values * (1 - part), count + 1)
            return early + np.bincount(stretch + 1, values * part, count + 1)

        springs = np.bincount(stretch, loads * self._strains, count)
        springs += 1e-3 * springs.mean() + 1e-9
        grounds = at_joints(holds)
        grounds[-1] += springs.sum()
        stiffness = np.diag(grounds + np.append(springs, 0) + np.append(0, springs))
        stiffness -= np.diag(springs, 1) + np.diag(springs, -1)
        pushes = at_joints(forces)
        # Work without slack is stiffer than its load tells, and shows by pushing back.
        has_overshot = pushes @ self._joints < -0.5 * self._work
        self._give = min(self._most_give, self._give * (0.5 if has_overshot else 1.1))
        self._joints = self._give * np.linalg.solve(stiffness, pushes)
        self._work = float(pushes @ self._joints)
        moves: np.ndarray = self._joints[stretch] * (1 - part) + self._joints[stretch + 1] * part
        return moves

"""A network run backwards: how late each start could be, in each scenario, with the end on time."""

import numpy as np

from robust_core.simulation.network import Network


def latest_delays(network: Network, overruns: np.ndarray) -> np.ndarray:
    """By node and scenario. It is negative where even the planned start is too late."""
    rooms = np.full((len(network.planned), overruns.shape[1]), np.inf, np.float32)
    rooms[-1] = 0
    for event in network.steps[::-1].tolist():
        if event % 2 == 0:
            np.minimum(rooms[event], rooms[event + 1] - overruns[event // 2], out=rooms[event])
        for arc in range(network.first[event], network.last[event]):
            source = rooms[network.sources[arc]]
            np.minimum(source, rooms[event] + network.slacks[arc], out=source)
    return rooms[::2]

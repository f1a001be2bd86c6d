"""The options that say how to read a file."""

from dataclasses import dataclass
from pathlib import Path

from robust_core.formats import load
from robust_core.model import Plan
from steadyplan.cli.options import option_group


@dataclass(frozen=True)
class Reading:
    def load(self, path: Path, seed: int | None) -> Plan:
        return load(path, seed=seed)


reading_options = option_group("reading", Reading)

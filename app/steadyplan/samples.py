"""The sample projects that ship with the application."""

from dataclasses import dataclass
from importlib import resources
from pathlib import Path


@dataclass(frozen=True)
class Sample:
    name: str
    title: str
    description: str

    @property
    def path(self) -> Path:
        return Path(str(resources.files("steadyplan.resources") / "samples" / f"{self.name}.csv"))


SAMPLES = {
    sample.name: sample
    for sample in (
        Sample(
            "footbridge", "Riverside footbridge", "43 activities, four crews, cranes, excavators"
        ),
        Sample("deblaere", "Deblaere's example", "9 activities from Deblaere et al. (2006)"),
        Sample("klimek", "Klimek's example", "8 activities from Klimek's paper on F1 and F2"),
    )
}

"""What PSPLIB and Patterson files share: numbered jobs between two dummies, and no weights."""

import re
import zlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from robust_core.errors import InputError
from robust_core.formats.files import Source
from robust_core.formats.size_limits import check_size
from robust_core.model import Activity, Link, Plan, Project, Resource

FINISH_WEIGHT = 38


class Job(NamedTuple):
    duration: int
    demands: Sequence[int]
    successors: Sequence[int]
    """Job numbers, from 1."""
    line: int
    successors_line: int


def whole_number(word: str, line: int) -> int:
    if not re.fullmatch(r"[-+]?[0-9]{1,18}", word):
        raise InputError(f"line {line}", f"{word[:30]!r} is not a whole number", "Correct it")
    return int(word)


def numbered_resources(capacities: Sequence[int], line: int) -> list[Resource]:
    try:
        return [Resource(f"R{place}", units) for place, units in enumerate(capacities, 1)]
    except InputError as error:
        raise error.at(f"line {line}") from None


def benchmark_plan(source: Source, jobs: Sequence[Job], resources: Sequence[Resource]) -> Plan:
    """Drop the dummies and draw weights by P(w = q) = (21 − 2q)% (Deblaere et al. 2006, §5)."""
    for number, job in enumerate(jobs, 1):
        for successor in job.successors:
            if not 1 <= successor <= len(jobs):
                cause = f"job {number} has the successor {successor}, which is not in the file"
                raise InputError(f"line {job.successors_line}", cause, "Correct the number")
    dummies = _dummies(jobs)
    check_size(len(jobs) - len(dummies), len(resources), sum(len(j.successors) for j in jobs))
    if len(dummies) == len(jobs):
        raise InputError("content", "it has no activities", "Choose a file that holds a project")
    # Each file of a set gets weights of its own, whatever it is called.
    fingerprint = zlib.crc32(repr([job[:3] for job in jobs]).encode())
    values = np.arange(1, 11)
    random = np.random.default_rng((source.seed, fingerprint))
    weights = random.choice(values, len(jobs), p=(21 - 2 * values) / 100).tolist()
    real = [(number, job) for number, job in enumerate(jobs, 1) if number not in dummies]
    try:
        activities = [
            Activity(
                str(number),
                job.duration,
                name=f"Job {number}",
                weight=weights[number - 1],
                demands={r.id: units for r, units in zip(resources, job.demands, strict=True)},
            )
            for number, job in real
        ]
        links = [
            Link(str(number), str(successor))
            for number, job in real
            for successor in job.successors
            if successor not in dummies
        ]
        project = Project(
            activities, links, resources, name=source.name, finish_weight=FINISH_WEIGHT
        )
    except InputError as error:
        raise error.at(f"line {jobs[int(error.activity or 1) - 1].line}") from None
    return Plan(project, seed=source.seed)


def _dummies(jobs: Sequence[Job]) -> set[int]:
    """The first and the last job, where they are empty and only open or close the network."""
    dummies = set()
    if jobs and not any(1 in job.successors for job in jobs):
        dummies.add(1)
    if jobs and not jobs[-1].successors:
        dummies.add(len(jobs))
    return {n for n in dummies if not jobs[n - 1].duration and not any(jobs[n - 1].demands)}

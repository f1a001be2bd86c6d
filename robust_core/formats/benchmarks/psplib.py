"""PSPLIB's single-mode `.sm` format.

The `psplib` package reads it too, and the tests compare with it, but it cannot name the line of a
fault and takes some truncated files as whole.
"""

import re

from robust_core.errors import InputError
from robust_core.formats.benchmarks.numbered_jobs import (
    Job,
    benchmark_plan,
    numbered_resources,
    whole_number,
)
from robust_core.formats.files import Source
from robust_core.model import Plan

_Row = tuple[int, list[int]]
_WHOLE_COPY = "Get a whole copy of the PSPLIB file"


def read_psplib(source: Source) -> Plan:
    lines = source.text().lower().split("\n")
    _refuse_other_resources(lines)
    relations = _section(lines, "precedence relations")
    for number, (line, row) in enumerate(relations, 1):
        if len(row) > 1 and row[1] > 1:
            raise InputError(
                f"line {line}",
                f"job {row[0]} has {row[1]} modes, and multi-mode projects are not supported",
                "Choose one mode for each job, or use a single-mode file",
            )
        if len(row) < 3 or row[0] != number or len(row) != 3 + row[2]:
            cause = f"this is not job {number} with its modes and a counted list of successors"
            raise InputError(f"line {line}", cause, "Correct the line")
    requests = _section(lines, "requests/durations")
    availabilities = _section(lines, "availabilities")
    capacities_line, capacities = availabilities[0] if availabilities else (len(lines), [])
    if len(requests) != len(relations):
        cause = f"it lists {len(requests)} jobs, but the precedence relations list {len(relations)}"
        raise InputError("REQUESTS/DURATIONS", cause, _WHOLE_COPY)
    jobs = []
    for (line, row), (relation_line, relation) in zip(requests, relations, strict=True):
        if row[0] != relation[0] or len(row) != 3 + len(capacities):
            cause = (
                f"this is not job {relation[0]} with mode, duration and {len(capacities)} demands"
            )
            raise InputError(f"line {line}", cause, "Correct the line, or the availabilities")
        jobs.append(Job(row[2], row[3:], relation[3:], line, relation_line))
    return benchmark_plan(source, jobs, numbered_resources(capacities, capacities_line))


def _refuse_other_resources(lines: list[str]) -> None:
    """Unless the file is multi-mode as well, which is the better reason to give."""
    for number, line in enumerate(lines, 1):
        if found := re.search(r"(nonrenewable|doubly constrained)\s*:\s*0*[1-9]", line):
            modes = (row[1:2] for _, row in _section(lines, "precedence relations"))
            kind = found[1].replace("nonrenewable", "non-renewable")
            multi_mode = " and is multi-mode" if any(mode > [1] for mode in modes) else ""
            raise InputError(
                f"line {number}",
                f"the project has {kind} resources{multi_mode}, which is not supported",
                "Use a single-mode file with renewable resources only",
            )


def _section(lines: list[str], title: str) -> list[_Row]:
    """The rows of numbers from the title to the next rule of stars, with their line numbers."""
    begin = next((place for place, line in enumerate(lines) if title in line), None)
    if begin is None:
        cause = f"the section {title.upper()} is missing, so it is cut short or not a PSPLIB file"
        raise InputError(f"line {len(lines)}", cause, _WHOLE_COPY)
    rows: list[_Row] = []
    for number, line in enumerate(lines[begin + 1 :], begin + 2):
        words = line.split()
        if line.lstrip().startswith("*"):
            return rows
        if words and (rows or words[0].isdigit()):
            rows.append((number, [whole_number(word, number) for word in words]))
    if title == "availabilities" and rows and not lines[-1].strip():
        return rows
    cause = f"the file ends within {title.upper()}, so it is cut short"
    raise InputError(f"line {len(lines)}", cause, _WHOLE_COPY)

"""A folder of small projects for the experiments."""

import csv

from robust_core import Plan, save
from tests.support.allocations import roomy


def write_instances(folder, count=3, size=10, starts=True):
    folder.mkdir(exist_ok=True)
    for seed in range(count):
        schedule = roomy(seed, size)
        save(Plan(schedule.project, schedule if starts else None), folder / f"p{seed}.json")
    return sorted(folder.glob("p*.json"))


def read_rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))

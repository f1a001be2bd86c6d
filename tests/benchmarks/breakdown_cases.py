"""Optimize under breakdowns, on a folder of saved plans, measured on fresh runs.

python -m tests.benchmarks.breakdown_cases FOLDER [--seconds 5 | --effort 1] [--every 3]

A `reference.csv` in the folder, with the columns `case` and `prototype`, is shown beside it.
"""

import argparse
import csv
import time
from dataclasses import replace
from pathlib import Path
from statistics import fmean

from robust_core import Options, load, measure
from robust_core.optimization.joint import improve

RUNS = 16_384
FRESH_SEED = 987_654


def fresh_cost(plan):
    return measure(replace(plan, scenarios=RUNS, seed=FRESH_SEED)).stability


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seconds", type=float, default=5)
    parser.add_argument("--effort", type=float, help="a share of the default, in place of a time")
    parser.add_argument("--every", type=int, default=1, help="take only every n-th case")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    options = Options(seed=given.seed, time_limit=None if given.effort else given.seconds)
    reference = {}
    if (table := given.folder / "reference.csv").exists():
        lines = csv.DictReader(table.read_text().splitlines())
        reference = {row["case"]: float(row["prototype"]) for row in lines}
    paths, rows = sorted(given.folder.glob("*.json"))[:: given.every], []
    improve(load(paths[0]), Options(time_limit=0.1), 1)
    print(f"{'Case':<12}", *(f"{x:>9}" for x in ("Given", "Optimize", "Reference", "Wall", "CPU")))
    for path in paths:
        plan = load(path)
        wall, cpu = time.perf_counter(), time.process_time()
        best = improve(plan, options, given.effort or 1)
        seconds = time.perf_counter() - wall, time.process_time() - cpu
        assert best.schedule.is_feasible and best.schedule.makespan <= plan.schedule.horizon
        assert best.schedule.due == plan.schedule.due
        other = reference.get(path.stem, float("nan"))
        rows.append((fresh_cost(plan), fresh_cost(best), other, *seconds))
        print(f"{path.stem:<12}", *(f"{value:9.1f}" for value in rows[-1]), flush=True)
    print(f"{'Mean':<12}", *(f"{fmean(column):9.1f}" for column in zip(*rows, strict=True)))


if __name__ == "__main__":
    main()

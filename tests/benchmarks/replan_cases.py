"""Replan a folder of cases through the command line, and print the cost beside that of pushing.

python -m tests.benchmarks.replan_cases CASES OUT [SECONDS]

Each case is a folder with plan.json, progress.csv and status.txt. OUT gets <case>.json.
"""

import re
import subprocess
import sys
import time
from pathlib import Path
from statistics import mean


def replan(case, out, seconds):
    """The costs of pushing and of replanning, as the command prints them, and its seconds."""
    command = [sys.executable, "-m", "steadyplan", "replan", case / "plan.json"]
    command += ["--progress", case / "progress.csv", "--time-limit", seconds]
    command += ["--status-date", (case / "status.txt").read_text().strip()]
    began = time.perf_counter()
    printed = subprocess.check_output([*command, "-o", out / f"{case.name}.json"], text=True)
    costs = re.search(r"Cost against the promises +(\S+) +(\S+)", printed).groups()
    return *(float(cost.replace(",", "")) for cost in costs), time.perf_counter() - began


def main(cases, out, seconds="5"):
    Path(out).mkdir(parents=True, exist_ok=True)
    print(f"{'case':<12}{'pushed':>9}{'replanned':>11}{'seconds':>9}")
    rows = []

    def show(name, row):
        print(f"{name:<12}{row[0]:>9.1f}{row[1]:>11.1f}{row[2]:>9.1f}", flush=True)

    for plan in sorted(Path(cases).glob("*/plan.json")):
        rows.append(replan(plan.parent, Path(out), seconds))
        show(plan.parent.name, rows[-1])
    show("mean", [mean(column) for column in zip(*rows, strict=True)])


if __name__ == "__main__":
    main(*sys.argv[1:])

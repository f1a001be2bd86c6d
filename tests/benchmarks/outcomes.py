"""Backtest the outside view on real projects, scored by the folder's own `score.py`.

python -m tests.benchmarks.outcomes FOLDER

The folder holds projects.csv, and for each project its plan, its actuals and its cuts. The data
are from the OR&S group at Ghent University (Batselier and Vanhoucke 2015).
"""

import csv
import math
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from statistics import fmean, stdev

from robust_core import Schedule, load
from robust_core.measures.outside import ReferenceClass, outside_view

PERCENTS = range(5, 100, 5)
LATE = 0.95
TARGETS = {"Ahead of the start": 7.0, "Under way": 5.8}
"""The greatest loss. At both stages the P80 must hold for 70 to 92% of the projects."""


def read(path):
    with path.open(newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def at_status(plan, now, rows):
    """The plan as its planner knew it then: what had started and finished, and no more."""
    if not now:
        return plan
    project = replace(plan.project, status_date=now)
    changed = []
    for row in rows:
        start, finish = (
            max(0, int(row[key])) if row[key] else None for key in ("actual_start", "actual_finish")
        )
        if start is not None and start <= now:
            finish = finish if finish is not None and finish <= now else None
            activity = project.activity(row["id"])
            changed.append(replace(activity, actual_start=start, actual_finish=finish))
    project = project.with_activities(*changed)
    return replace(plan, project=project, schedule=Schedule(project, plan.schedule.starts))


def views_of(folder, entries):
    """By project and status period: at the folder's test periods, and near the planned finish."""
    tests, late = {}, {}
    for entry in entries:
        name = entry["project"]
        plan, cuts = load(folder / f"{name}.csv"), read(folder / f"{name}.cuts.csv")
        for now in map(int, entry["test_periods"].split()):
            rows = [row for row in cuts if int(row["status_period"]) == now]
            tests[name, now] = outside_view(at_status(plan, now, rows))
        now = int(LATE * int(entry["planned_finish"]))
        if now < int(entry["actual_finish"]):
            rows = read(folder / f"{name}.actuals.csv")
            late[name, now] = outside_view(at_status(plan, now, rows))
    return tests, late


def refitted(views, entries, key):
    """Each forecast from a class fitted to the projects that differ from its own in `key`."""
    classes = {}
    for entry in entries:
        others = [other for other in entries if other[key] != entry[key]]
        logs = [math.log(int(o["actual_finish"]) / int(o["planned_finish"])) for o in others]
        classes[entry["project"]] = ReferenceClass(fmean(logs), stdev(logs), len(logs))
    return {case: replace(view, reference=classes[case[0]]) for case, view in views.items()}


def score(folder, views):
    """The scorer's report."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch) / "forecasts.csv"
        with path.open("w", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(["project", "status_period", *(f"p{p:02d}" for p in PERCENTS)])
            for case, view in views.items():
                writer.writerow([*case, *(view.quantile(p / 100) for p in PERCENTS)])
        command = [sys.executable, folder / "score.py", folder, path]
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def marks(report, stage):
    """How often the P50, P80 and P90 held, and the loss."""
    block = next(block for block in report.split("\n\n") if block.startswith(stage))
    figures = block.splitlines()[1].split()
    return [float(figures[column]) for column in (1, 2, 3, 7)]


def main(folder):
    entries = [e for e in read(folder / "projects.csv") if e["tracking"] != "simulated"]
    tests, late = views_of(folder, entries)
    print(score(folder, tests))
    print(f"{'':42}{'P50':>6}{'P80':>6}{'P90':>6}{'loss':>6}")
    all_met = True
    for title, key in (("As shipped", ""), ("Leave one out", "project"), ("Family out", "family")):
        report, late_report = (
            score(folder, refitted(views, entries, key) if key else views)
            for views in (tests, late)
        )
        rows = {stage: marks(report, stage) for stage in TARGETS}
        rows[f"At {LATE:.0%}"] = marks(late_report, "Under way")
        for stage, (p50, p80, p90, loss) in rows.items():
            verdict = ""
            if stage in TARGETS and not key:
                is_met = 70 <= p80 <= 92 and loss <= TARGETS[stage]
                all_met &= is_met
                verdict = "  met" if is_met else "  MISSED"
            print(f"{title:18}{stage:24}{p50:6.0f}{p80:6.0f}{p90:6.0f}{loss:6.2f}{verdict}")
    return 0 if all_met else 1


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit(main(Path(sys.argv[1])))

"""Makespans of saved plans against the critical path and the best published ones.

python -m tests.benchmarks.shortest_speed BEST_KNOWN.csv PLAN.json...

The CSV has the columns instance, critical_path and best_makespan.
"""

import csv
import sys
from pathlib import Path

import numpy as np

from robust_core import Status, load


def main(table, paths):
    known = {row["instance"]: row for row in csv.DictReader(Path(table).read_text().splitlines())}
    rows = []
    for plan in map(load, paths):
        row = known[plan.project.name]
        proven = plan.baseline.status is Status.OPTIMAL
        rows.append(
            (plan.schedule.makespan, int(row["critical_path"]), int(row["best_makespan"]), proven)
        )
    ours, critical, best, proven = np.array(rows).T
    print(
        f"{len(rows)} plans: {np.mean(ours / critical) - 1:.2%} above the critical path "
        f"(best known {np.mean(best / critical) - 1:.2%}); "
        f"{(ours <= best).sum()} reach the best known; "
        f"{proven.sum()} proven, of which {(proven & (ours > best)).sum()} wrongly"
    )


if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])

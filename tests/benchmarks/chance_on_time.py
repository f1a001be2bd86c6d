"""What a least chance on time costs, and how long the earliest date takes to find.

python -m tests.benchmarks.chance_on_time cost FILE:DUE...
python -m tests.benchmarks.chance_on_time date FILE...
"""

import subprocess
import sys
import time
from dataclasses import replace

import numpy as np

import robust_core as rc
from robust_core import planning
from robust_core.optimization.joint import fitted
from robust_core.wording.dates import finish_text


def cost(file, due):
    plan = rc.set_due(fitted(rc.load(file), due, rc.Options()), due, allow_late=True)
    for chance in (None, 0.9):
        best = rc.optimize(plan, on_time=chance)
        fresh = rc.measure(replace(best, seed=1, scenarios=20_000))
        print(f"{file} on_time={chance}: cost {fresh.stability:.1f}, on time {fresh.on_time:.1%}")


def command(*arguments):
    began = time.perf_counter()
    program = [sys.executable, "-m", "steadyplan", *arguments]
    output = subprocess.check_output(program, text=True)
    return time.perf_counter() - began, output


def date(file):
    plan = rc.allocate(rc.load(file))
    p90 = np.quantile(planning.runs(plan).finishes, 0.9)
    planning_time, _ = command("plan", file)
    seconds, output = command("optimize", file, "--trade-off")
    print(f"{file}: unbuffered P90 {finish_text(plan.project, p90)}")
    print(output.partition(plan.project.name)[0].rstrip())
    print(f"{seconds:.1f} s, {seconds / planning_time:.1f} times plan")


if __name__ == "__main__":
    for argument in sys.argv[2:]:
        if sys.argv[1] == "cost":
            name, _, period = argument.rpartition(":")
            cost(name, int(period))
        else:
            date(argument)

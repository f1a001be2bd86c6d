"""Named risks: against a published case, what planning against them gains, and their speed.

python -m tests.benchmarks.risk_cases mitc WORKBOOK
python -m tests.benchmarks.risk_cases gain [CASE...]
python -m tests.benchmarks.risk_cases speed

The workbook is `Case study 1.xlsx` of the Mitigation Controller (mitigation-controller/mitc on
GitHub, Apache-2.0). Its risks are added days. Its mitigations and shared factors are left out.
"""

import sys
import time
from dataclasses import replace
from pathlib import Path
from statistics import geometric_mean

from robust_core import Options, load, planning
from robust_core.formats.risk_table import load_risks
from robust_core.model import Conditions, NamedRisk, Plan
from robust_core.model.register import with_risks
from robust_core.optimization.joint import improve
from robust_core.playback.player import Player
from robust_core.playback.risk_effects import rank_risks
from steadyplan.samples import SAMPLES
from tests.benchmarks.stopwatch import load_case
from tests.support.projects import benchmark_like
from tests.support.registers import factor, random_register

CRITICAL = {"7": 17, "9": 45, "11": 1, "14": 38, "28": 84}
"""Percentages of the runs, from MitC's own chart."""
EFFORT = 0.3
RUNS = 16_384


def mitc(path):
    plan = load(path)
    plan = with_risks(plan, load_risks(path, plan.project).risks)
    plan = planning.allocate(replace(plan, conditions=Conditions(execution="early")), "artigues")
    for runs in (plan.scenarios, RUNS):
        risk = Player(replace(plan, scenarios=runs)).risk()
        print(f"{runs:,} runs of {len(plan.project.risks)} risks")
        print(f"  Planned length {plan.schedule.makespan:,} (1,466)")
        print(f"  Median finish {risk.finish_by(0.5):,.1f} (1,531 ± 10)")
        for id, share in CRITICAL.items():
            found = 100 * risk.criticality[plan.project.index[id]]
            print(f"  Activity {id} is critical in {found:.1f}% ({share} ± 3)")


def gain(*paths):
    """Both searches get the same start and effort, and both plans meet the same fresh runs."""
    plan = load(SAMPLES["footbridge"].path)
    register = SAMPLES["footbridge"].path.with_name("footbridge-risks.csv")
    risks = load_risks(register, plan.project).risks
    for due in (80, 90):
        ratio(f"footbridge, due {due}", planning.set_due(plan, due), risks)
    ratios = []
    for seed, path in enumerate(paths):
        plan = planning.set_due(planning.make_baseline(load_case(path)), factor=1.3)
        count = len(plan.project.activities) // 4
        risks = random_register(plan.project, seed, count, plan.schedule.due)
        ratios.append(ratio(Path(path).stem, plan, risks))
    if ratios:
        spread = f"from {min(ratios):.3f} to {max(ratios):.3f}"
        print(f"{len(ratios)} cases: geometric mean {geometric_mean(ratios):.3f}, {spread}")


def ratio(name, plan, risks):
    blind = with_risks(improve(plan, Options(), EFFORT), risks)
    seeing = improve(with_risks(plan, risks), Options(), EFFORT)
    without, aware = (planning.measure(replace(p, scenarios=RUNS)) for p in (blind, seeing))
    share = aware.stability / without.stability
    print(
        f"{name:20} cost {aware.stability:8.1f} / {without.stability:8.1f} = {share:.3f}"
        f"   on time {aware.on_time:.0%} / {without.on_time:.0%}",
        flush=True,
    )
    return share


def speed():
    project = benchmark_like(0, 1000)
    grouped = [replace(a, group=f"G{n // 50}") for n, a in enumerate(project.activities)]
    plan = Plan(replace(project, activities=grouped))
    plan = planning.allocate(planning.make_baseline(plan, "ciw"), "artigues")
    impact = factor(1.05, 1.1, 1.3)
    registers = {
        "a mixed register": random_register(plan.project, 0, 100, plan.schedule.makespan),
        "each risk on all": [NamedRisk(f"R{n}", 0.3, impact, groups=[""]) for n in range(100)],
    }
    for conditions in (Conditions(), Conditions(execution="early")):
        plain = replace(plan, conditions=conditions)
        base = seconds(planning.measure, plain)
        print(f"{conditions}: {1000 * base:.0f} ms to measure without risks")
        for name, risks in registers.items():
            risky = with_risks(plain, risks)
            measuring, ranking = (seconds(f, risky) / base for f in (planning.measure, rank_risks))
            print(
                f"  {name}: measuring {measuring:.2f} times, the ranking {ranking:.1f} times",
                flush=True,
            )


def seconds(work, plan):
    """The least processor time of several calls, after one that warms caches."""
    spent = []
    for _ in range(4):
        began = time.process_time()
        work(plan)
        spent.append(time.process_time() - began)
    return min(spent[1:])


if __name__ == "__main__":
    {"mitc": mitc, "gain": gain, "speed": speed}[sys.argv[1]](*sys.argv[2:])

"""The options that the commands share, and the plan that they describe."""

import contextlib
import dataclasses
import functools
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, TypeVar

import click

from robust_core.baseline import BASELINES, GIVEN
from robust_core.errors import InputError
from robust_core.methods import Family, Options
from robust_core.model import DEFAULT_SCENARIOS, Conditions, Plan, Project, Resource
from robust_core.model.conditions import REACTIONS
from robust_core.model.uncertainty import PRESETS
from robust_core.wording.parsing import parse_time
from steadyplan.cli.overload_options import with_ways_out
from steadyplan.cli.risk_options import risks_option, with_register

Command = Callable[..., None]
_Group = TypeVar("_Group")


def option_group(
    name: str, group: Callable[..., _Group], *options: Callable[[Command], Command]
) -> Callable[[Command], Command]:
    """A decorator that adds `options` to a command and passes them as one dataclass, `name`."""
    keys = [field.name for field in dataclasses.fields(group)]  # type: ignore[arg-type]

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gathered(**values: Any) -> None:
            gathered_values = group(**{key: values.pop(key) for key in keys})
            command(**values, **{name: gathered_values})

        decorated: Command = gathered
        for option in reversed(options):
            decorated = option(decorated)
        return decorated

    return decorate


def describe(*families: Family[Any, Any]) -> str:
    """Each family's table as a paragraph of `--help`."""
    lines = []
    for family in families:
        lines += ["", "\b", f"{family.kind.capitalize()} methods:"]
        lines += [f"  {method.name:<11}{method.aim} ({method.cost})" for method in family.values()]
    return "\n".join(lines)


def _exact(text: str) -> Fraction:
    try:
        float(text)  # Refuses 1/0, and spares Fraction an exponent that is not a number.
        return Fraction(text)
    except ValueError:
        raise click.BadParameter(f"{text!r} is not a number. Try 1.2.") from None


def when(project: Project, text: str, option: str, finish: bool = False) -> int:
    """A `WHEN`: a date, a length from the start such as `40d`, or the bare number of a period."""
    with contextlib.suppress(ValueError):
        return int(text)
    try:
        if re.fullmatch(r"[0-9.,\s]+", text):
            cause = f"{text!r} is neither a whole period nor a date"
            raise InputError("", cause, "Write a date as 2027-06-25, or a length as 12.5d")
        return parse_time(project, text, "time", finish)
    except InputError as error:
        raise error.at(option) from None


@dataclass(frozen=True)
class Settings:
    """What to change in a file's plan before it is allocated. None keeps what the file says."""

    baseline: str | None = None
    repair: bool = False
    due: str | None = None
    allow_late: bool = False
    due_factor: Fraction | None = None
    finish_weight: float | None = None
    uncertainty: str | None = None
    breakdowns: bool | None = None
    overruns: bool | None = None
    mttf: float | None = None
    mttr: float | None = None
    reaction: str | None = None
    seed: int | None = None
    scenarios: int | None = None
    time_limit: float | None = None
    risks: str | None = None

    def apply(self, plan: Plan, options: Options, execution: str | None = None) -> Plan:
        """The plan with these settings, feasible starts and its due date."""
        from robust_core import planning

        plan = with_register(plan, self.risks)
        project = plan.project
        if self.finish_weight is not None:
            project = replace(project, finish_weight=self.finish_weight)
        if self.uncertainty is not None:
            project = replace(project, uncertainty=PRESETS[self.uncertainty])
        if self.mttf is not None or self.mttr is not None:
            resources = [self._failing(resource) for resource in project.resources]
            project = replace(project, resources=resources)
        if project is not plan.project:
            plan = plan.with_project(project)
        plan = replace(plan, conditions=self._conditions(plan, execution))
        if self.scenarios is not None:
            plan = replace(plan, scenarios=self.scenarios)
        if self.repair and plan.schedule is not None and self.baseline in (None, GIVEN):
            plan = planning.repair_baseline(plan, options)
        try:
            plan = planning.make_baseline(plan, self.baseline, options)
        except InputError as error:
            is_given = plan.schedule is not None and self.baseline in (None, GIVEN)
            raise with_ways_out(error, plan, options) if is_given else error from None
        if self.due is not None or self.due_factor is not None:
            due = self.due_period(plan.project)
            plan = planning.set_due(plan, due, factor=self.due_factor, allow_late=self.allow_late)
        return plan

    def due_period(self, project: Project) -> int | None:
        return None if self.due is None else when(project, self.due, "--due", finish=True)

    def _failing(self, resource: Resource) -> Resource:
        mttf = resource.mttf if self.mttf is None else self.mttf
        return replace(resource, mttf=mttf, mttr=resource.mttr if self.mttr is None else self.mttr)

    def _conditions(self, plan: Plan, execution: str | None) -> Conditions:
        """Any breakdown option turns breakdowns on, and overruns off unless they are asked for."""
        breakdowns, overruns, saved = self.breakdowns, self.overruns, plan.conditions
        if breakdowns is None:
            breakdowns = saved.breakdowns or any((self.mttf, self.mttr, self.reaction))
        if overruns is None:
            overruns = saved.overruns if breakdowns == saved.breakdowns else not breakdowns
        execution = execution or ("railway" if breakdowns else saved.execution)
        return Conditions(overruns, breakdowns, self.reaction or saved.reaction, execution)


finish_weight_option = click.option(
    "--finish-weight",
    type=float,
    metavar="W",
    help="The cost of each day past the due date.  "
    "[default: the file's, else 10 × the mean weight]",
)
uncertainty_option = click.option(
    "--uncertainty",
    type=click.Choice(list(PRESETS)),
    help="How durations vary, for activities with no estimate of their own.  [default: beta]",
)
seed_option = click.option(
    "--seed",
    type=click.IntRange(0),
    metavar="N",
    help="Seeds all that is random.  [default: 0]",
)
scenarios_option = click.option(
    "--scenarios",
    type=click.IntRange(2),
    metavar="N",
    help=f"Simulated executions to measure on.  [default: {DEFAULT_SCENARIOS}]",
)

settings_options = option_group(
    "settings",
    Settings,
    click.option(
        "--baseline",
        type=click.Choice([GIVEN, *BASELINES]),
        help="Where the starts come from.  [default: given if the file has starts, else shortest]",
    ),
    click.option(
        "--repair", is_flag=True, help="Mend overloads and broken links with the least movement."
    ),
    click.option(
        "--due",
        metavar="WHEN",
        help="The due date: a date such as 2027-06-25, or a period.  "
        "[default: the file's, else the planned finish]",
    ),
    click.option(
        "--allow-late",
        is_flag=True,
        help="Measure a plan that ends after --due, instead of refusing.",
    ),
    click.option(
        "--due-factor", type=_exact, metavar="X", help="The due date as X times the makespan."
    ),
    finish_weight_option,
    uncertainty_option,
    risks_option,
    click.option(
        "--breakdowns/--no-breakdowns",
        default=None,
        help="Measure with units that fail, and that may stand in for each other.",
    ),
    click.option(
        "--overruns/--no-overruns",
        default=None,
        help="Measure with varying durations.  [default: on, but off with breakdowns]",
    ),
    click.option("--mttf", type=float, metavar="T", help="Every unit's mean time to failure."),
    click.option("--mttr", type=float, metavar="T", help="Every unit's mean time to repair."),
    click.option(
        "--reaction",
        type=click.Choice(list(REACTIONS)),
        help="What to do at a breakdown: keep the order, or search for a new one.",
    ),
    seed_option,
    scenarios_option,
    click.option(
        "--time-limit",
        type=click.FloatRange(0),
        metavar="S",
        help="Seconds for each file's search.",
    ),
)

on_time_option = click.option(
    "--on-time",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    metavar="P",
    help="The least chance of meeting the due date in the simulation, such as 0.8.",
)

"""`steadyplan replan`: new starts and hand-offs for the work that is left."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

import click
from rich import box
from rich.console import Group, JustifyMethod
from rich.table import Table
from rich.text import Text

from robust_core.model import Plan
from robust_core.model.uncertainty import PRESETS
from robust_core.tracking import DEFAULT_NOTICE
from steadyplan.cli.batch import Destination, destination_options, files_argument, run_batch
from steadyplan.cli.options import (
    finish_weight_option,
    on_time_option,
    option_group,
    scenarios_option,
    seed_option,
    uncertainty_option,
    when,
)
from steadyplan.cli.progress_options import Tracking, progress_options
from steadyplan.cli.reading import Reading, reading_options
from steadyplan.cli.risk_options import risks_option, with_register
from steadyplan.cli.terminal import Work, compile_ahead

if TYPE_CHECKING:
    from robust_core.tracking.replanning import Outcome, Proposal


@dataclass(frozen=True)
class Terms:
    """What a replan weighs. None keeps what the file says."""

    notice: float = DEFAULT_NOTICE
    pull: bool = False
    due: str | None = None
    finish_weight: float | None = None
    uncertainty: str | None = None
    seed: int | None = None
    scenarios: int | None = None
    time_limit: float | None = None

    def apply(self, plan: Plan) -> Plan:
        """Unlike the other commands' settings, these take a plan that is overloaded or late."""
        from robust_core import planning

        project = plan.project
        if self.finish_weight is not None:
            project = replace(project, finish_weight=self.finish_weight)
        if self.uncertainty is not None:
            project = replace(project, uncertainty=PRESETS[self.uncertainty])
        plan = replace(plan.with_project(project), scenarios=self.scenarios or plan.scenarios)
        if self.due is None:
            return plan
        due = when(project, self.due, "--due", finish=True)
        plan = plan if plan.schedule else planning.make_baseline(plan)
        return planning.set_due(plan, due, allow_late=True)


_terms_options = option_group(
    "terms",
    Terms,
    click.option(
        "--notice",
        type=click.FloatRange(0, 1),
        default=DEFAULT_NOTICE,
        metavar="X",
        help=f"The cost of an announced delay against a surprise.  [default: {DEFAULT_NOTICE}]",
    ),
    click.option("--pull", is_flag=True, help="Let work start before its promise."),
    click.option("--due", metavar="WHEN", help="Another due date.  [default: the plan's]"),
    finish_weight_option,
    uncertainty_option,
    seed_option,
    scenarios_option,
    click.option(
        "--time-limit", type=click.FloatRange(0), metavar="S", help="Seconds for the search."
    ),
)


@click.command()
@files_argument
@progress_options
@click.option(
    "--notices",
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="Write the list of who must be told what, as .csv or .xlsx.",
)
@risks_option
@on_time_option
@_terms_options
@destination_options
@reading_options
def replan(
    files: Sequence[Path],
    tracking: Tracking,
    notices: Path | None,
    risks: str | None,
    on_time: float | None,
    terms: Terms,
    destination: Destination,
    reading: Reading,
) -> None:
    """Reorder, reallocate and rebuffer what is left of FILE, so that most promises survive.

    The due date stays. The new starts are the promises of the plan that is written.
    Ctrl+C keeps the best plan so far.
    """
    compile_ahead("annealer", "buffers")
    from robust_core.reports.notice_list import check_list_name, save_notices
    from robust_core.tracking.replanning import propose

    if len(files) > 1 and (notices or tracking.progress):
        raise click.UsageError("--progress and --notices are for one FILE.")
    if notices is not None:
        check_list_name(notices)
        others = (*files, tracking.progress, destination.output)
        if notices.resolve() in [other.resolve() for other in others if other]:
            raise click.UsageError("--notices would overwrite another of the files given.")

    def job(file: Path, work: Work) -> Plan:
        plan = tracking.apply(terms.apply(reading.load(file, terms.seed)), file, reading, work)
        plan = with_register(plan, risks)
        options = work.options(plan.seed, terms.time_limit)
        proposal = propose(plan, options, notice=terms.notice, pull=terms.pull, on_time=on_time)
        chosen = proposal.replanned
        work.print(_who_must_be_told(chosen), _side_by_side(proposal))
        if notices is not None:
            save_notices(chosen.plan.project, chosen.notices, notices)
            work.print(f"Wrote {notices}\n")
        return chosen.applied()

    destination.spare(tracking.progress, risks)
    run_batch(files, destination, job, on_time)


def _who_must_be_told(outcome: "Outcome") -> Group:
    from robust_core.reports.notice_list import HEADINGS, notice_texts

    if not outcome.notices:
        return Group(Text("Every promise stands: nobody needs to be told.", "bold"))
    rows = [notice_texts(outcome.plan.project, notice) for notice in outcome.notices]
    filled = [column for column in range(len(HEADINGS)) if any(row[column] for row in rows)]
    table = Table(box=box.SIMPLE_HEAD)
    for column in filled:
        is_time = column >= len(HEADINGS) - 3
        justify: JustifyMethod = "right" if is_time else "left"
        table.add_column(HEADINGS[column], justify=justify, no_wrap=is_time, overflow="fold")
    for row in rows:
        table.add_row(*(row[column] for column in filled))
    return Group(Text("Who must be told what", "bold"), table)


def _side_by_side(proposal: "Proposal") -> Group:
    from robust_core.reports.notice_list import figures, verdict

    table = Table("", box=box.SIMPLE_HEAD)
    for title in ("Pushing everything later", "Replanning"):
        table.add_column(title, justify="right", no_wrap=True)
    for pushed, replanned in zip(*map(figures, (proposal.pushed, proposal.replanned)), strict=True):
        table.add_row(pushed.title, pushed.text, replanned.text)
    return Group(table, Text(f"{verdict(proposal)}\n", "bold"))

"""The command line. Only `window` reaches Qt, and the commands load the compiler on first use."""

import sys

import click

from robust_core.allocation.integer import solver
from robust_core.errors import InputError
from steadyplan.cli.bench_command import bench
from steadyplan.cli.check_command import check
from steadyplan.cli.compare_command import compare
from steadyplan.cli.optimize_command import optimize
from steadyplan.cli.plan_command import plan
from steadyplan.cli.replan_command import replan
from steadyplan.cli.terminal import BAD_INPUT, complain
from steadyplan.cli.window_command import window


class _Commands(click.Group):
    """Anything that is not a command is for the window."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args == [solver.FROZEN_ARGUMENT]:
            solver.serve()
            ctx.exit()
        if not args or args[0] not in (*self.commands, "-h", "--help", "--version"):
            args = ["window", *args]
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except InputError as error:
            complain(error)
            sys.exit(BAD_INPUT)


@click.group(
    "steadyplan",
    cls=_Commands,
    commands=[window, plan, compare, optimize, replan, check, bench],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    subcommand_metavar="[FILE] | COMMAND [ARGS]...",
)
@click.version_option(package_name="steadyplan")
def main() -> None:
    """Decide who hands which resource to whom, and where the slack goes, so that dates hold.

    Without a command, open the window, on FILE if one is given.
    """

"""The command line. Only `window` reaches Qt, and the commands load the compiler on first use."""

import pkgutil
import sys
from collections import UserDict
from typing import Any

import click

from robust_core.errors import InputError

_NAMES = ("window", "plan", "compare", "optimize", "replan", "check", "bench", "compile")


class _Table(UserDict[str, Any]):
    """Each command is imported when it is asked for, so that the window waits for no other."""

    def __getitem__(self, name: str) -> click.Command:
        command: click.Command = pkgutil.resolve_name(self.data[name])
        return command


class _Commands(click.Group):
    """Anything that is not a command is for the window."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if len(args) == 1 and args[0].startswith("--"):
            from robust_core.allocation.integer import solver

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
            from steadyplan.cli.terminal import BAD_INPUT, complain

            complain(error)
            sys.exit(BAD_INPUT)


@click.group(
    "steadyplan",
    cls=_Commands,
    commands=_Table({name: f"{__name__}.{name}_command:{name}" for name in _NAMES}),
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
    subcommand_metavar="[FILE] | COMMAND [ARGS]...",
)
@click.version_option(package_name="steadyplan")
def main() -> None:
    """Decide who hands which resource to whom, and where the slack goes, so that dates hold.

    Without a command, open the window, on FILE if one is given.
    """

"""The parameters that the papers vary, with the values that they settle on."""

from collections.abc import Mapping
from numbers import Real
from typing import NamedTuple

from robust_core.errors import InputError


class Parameter(NamedTuple):
    default: float
    least: float
    most: float
    step: int = 0
    """What it must be a multiple of, if anything."""


PARAMETERS = {
    "gamma": Parameter(0.025, 0, 1),
    "omega": Parameter(0.2, 0, 10),
    "population": Parameter(40, 2, 1000, step=2),
    "generations": Parameter(20, 0, 1000, step=1),
    "mutation": Parameter(0.05, 0, 1),
}


def check_parameters(values: Mapping[str, object]) -> None:
    for name, value in values.items():
        if name not in PARAMETERS:
            remedy = f"Use one of {', '.join(PARAMETERS)}"
            raise InputError("parameters", f"there is no {name!r}", remedy)
        default, least, most, step = PARAMETERS[name]
        fits = isinstance(value, Real) and least <= float(value) <= most
        if not fits or (step and isinstance(value, Real) and float(value) % step):
            kind = ("a number", "a whole number", "an even number")[step]
            cause = f"{value!r} is not {kind} from {least:g} to {most:g}"
            raise InputError(f"parameter {name}", cause, f"The paper's is {default:g}")

"""Which scheduler a file is from, as its content shows. Several share the extension `.xml`."""

import re
from dataclasses import replace
from functools import partial

from robust_core.errors import InputError
from robust_core.formats.files import Source
from robust_core.formats.notes import ROUTINE
from robust_core.formats.schedulers import ms_project, primavera
from robust_core.formats.schedulers.ganttproject import read_ganttproject
from robust_core.formats.schedulers.mpx_days import close_days
from robust_core.formats.schedulers.mpxj_conversion import convert
from robust_core.formats.schedulers.p6_xml import read_p6_tables
from robust_core.formats.schedulers.xer_tables import is_xer, read_tables, wanted_bytes
from robust_core.model import Plan

_COMPOUND_FILE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
_TAG = re.compile(r"<!--.*?(?:-->|\Z)|<(?:[\w.-]{1,40}:)?(\w+)", re.DOTALL)
_P6_ROOTS = ("APIBusinessObjects", "BusinessObjects")


def read_scheduler_file(source: Source) -> Plan:
    if source.data.startswith(_COMPOUND_FILE):
        read = partial(_read_converted, "mpp")
    elif re.match(rb"MPX[^\w ]", source.data):
        read = partial(_read_converted, "mpx")
    elif (root := _root(source)) in _P6_ROOTS:
        return primavera.plan_of(read_p6_tables(source), source.choices)
    else:
        read = partial(read_ganttproject if root == "project" else ms_project.read_ms_project)
    if source.choices.project:
        cause = "a file of one project leaves no choice of project"
        raise InputError("options", cause, "Leave that option out")
    return read(source)


def read_ms_project_file(source: Source) -> Plan:
    """For `.mpp` and its kin, where other content is more likely damage than a wrong name."""
    if source.data and not source.data.lstrip(b"\xef\xbb\xbf \r\n").startswith(
        (_COMPOUND_FILE, b"MPX", b"<")
    ):
        cause = "it does not begin as MS Project's binary or MPX files do, so it is damaged"
        remedy = "Get a whole copy, or in MS Project choose File > Save As > XML Format"
        raise InputError("content", cause, remedy)
    return read_scheduler_file(source)


def project_sizes(source: Source) -> dict[str, int]:
    """The number of activities of each project, for the kinds of file that can hold several."""
    if is_xer(source.data):
        return primavera.sizes_of(read_tables(replace(source, data=wanted_bytes(source.data))))
    if not source.data.startswith(_COMPOUND_FILE) and _root(source) in _P6_ROOTS:
        return primavera.sizes_of(read_p6_tables(source))
    return {}


def _root(source: Source) -> str:
    return next(filter(None, (found[1] for found in _TAG.finditer(source.text()))), "")


def _read_converted(kind: str, source: Source) -> Plan:
    root = ms_project.parse_project(
        convert(kind, source.data, source.stop).decode(errors="replace")
    )
    for title in root.findall("Title[.='Project1']"):  # MPXJ's word for none.
        root.remove(title)
    if kind == "mpx":
        close_days(root)
    plan = ms_project.plan_of(root, source)
    return replace(plan, notes=(*plan.notes, f"{ROUTINE}The file was converted by MPXJ."))

"""Compare every date that a plan shows with the one in its MS Project XML or Primavera XER file.

    python tests/benchmarks/file_dates.py FOLDER

The files are parsed here, with nothing from the readers. A date may differ, and an activity may be
missing, only if the import report names the activity under a heading that says so.
"""

import datetime
import sys
from collections import defaultdict
from pathlib import Path
from xml.etree import ElementTree

from robust_core import load
from robust_core.wording.dates import planned_dates


def first_day(record, *keys):
    given = [record[key] for key in keys if record.get(key, "").strip() not in ("", "NA")]
    return datetime.date.fromisoformat(given[0].strip()[:10]) if given else None


def xml_dates(project, prefix=""):
    for task in project.iterfind("{*}Tasks/{*}Task"):
        record = {child.tag.rpartition("}")[2]: child.text or "" for child in task}
        if (inner := task.find("{*}Project")) is not None:
            yield from xml_dates(inner, f"{prefix}{record['ID']}.")
        elif record.get("Summary") != "1" and record.get("IsNull") != "1":
            start = first_day(record, "ActualStart", "Start")
            yield prefix + record["ID"], (start, first_day(record, "ActualFinish", "Finish"))


def xer_dates(path):
    """By project."""
    tables = defaultdict(list)
    for line in path.read_text("latin-1").split("\n"):
        mark, *cells = line.split("\t")
        if mark == "%T":
            rows = tables[cells[0].strip()]
        elif mark == "%F":
            keys = cells
        elif mark == "%R":
            rows.append(dict(zip(keys, cells, strict=False)))
    projects = defaultdict(dict)
    for task in tables["TASK"]:
        start = first_day(task, "act_start_date", "restart_date", "early_start_date")
        finish = first_day(task, "act_end_date", "reend_date", "early_end_date")
        # P6 shows one date for a milestone.
        only = {"TT_Mile": start, "TT_FinMile": finish}.get(task["task_type"])
        projects[task["proj_id"]][task["task_code"]] = (only or start, only or finish)
    return projects


def named(plan, words):
    notes = [note.partition("): ") for note in plan.notes]
    return {id for head, _, ids in notes if words in head for id in ids[:-1].split(", ")}


def compare(plan, stored):
    """The ids whose dates are equal, those that the report names, and the others."""
    changed, left_out = named(plan, "another day than in the file"), named(plan, "are left out")
    equal, reported, silent = [], [], []
    for id, dates in stored.items():
        if id not in plan.project.index:
            (reported if id in left_out else silent).append(id)
        elif all(
            d in (None, s) for d, s in zip(dates, planned_dates(plan.schedule, id), strict=True)
        ):
            equal.append(id)
        else:
            (reported if id in changed else silent).append(id)
    return equal, reported, silent


def projects_in(folder):
    for path in sorted(folder.glob("*.xml")):
        yield path.name, load(path), dict(xml_dates(ElementTree.parse(path).getroot()))
    for path in sorted(folder.glob("*.xer")):
        for id, stored in xer_dates(path).items():
            yield f"{path.name} {id}", load(path, project=id), stored


def main(folder):
    totals = [0, 0, 0]
    print(f"{'':36}{'equal':>8}{'named':>8}{'silent':>8}")
    for title, plan, stored in projects_in(folder):
        found = compare(plan, stored)
        totals = [total + len(ids) for total, ids in zip(totals, found, strict=True)]
        print(f"{title:36}", *(f"{len(ids):7}" for ids in found), *found[2])
    print(f"{'all':36}", *(f"{total:7}" for total in totals))
    return bool(totals[2])


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))

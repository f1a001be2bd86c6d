"""A random project, written in a random layout, comes back as it was or raises a question."""

import csv
import datetime
import io
import random

import openpyxl
from hypothesis import given, settings

from robust_core import Calendar, InputError, load
from robust_core.formats import reader_for
from robust_core.formats.files import Source
from robust_core.formats.preview import preview
from tests.support.projects import seeds

NAMES = "Survey|Dig trench|Pour, east|Façade|Start up|Roof|Total station|Paint|Test 2|End wall"
CALENDAR = Calendar(datetime.date(2027, 3, 1))
TITLES = {
    "id": "ID|Task ID|Nr.|Code|Activity ID",
    "name": "Task Name|Name / Title|Vorgang|Tâche|Deliverable|Summary",
    "before": "Predecessors|Depends on|Successor of|Vorgänger|Blocked by|Links|Before|Tied to",
    "after": "Successors|Precedes|Is predecessor of|Blocks|Prédécesseur de|Links|Before|Tied to",
    "start": "Start|Planned start|Date de début|Timeline - Start",
    "finish": "Finish|End date|Fecha de fin|Due date",
    "crew": "Resource Names|Assigned to|Ressourcen",
}
LENGTHS = [
    ("Duration", "{d}"),
    ("Dauer", "{d} Tage"),
    ("Plan duration (hours)", "{h}"),
    ("Duration (seconds)", "{s}"),
    ("Durée", "{h} h"),
    ("Duration (turns)", "{h}"),
]


def random_work(rng):
    """By name: the duration, the predecessors, the start and the size of the crew."""
    work = {}
    for name in rng.sample(NAMES.split("|"), rng.randint(3, 8)):
        before = rng.sample(sorted(work), min(len(work), rng.choice((1, 1, 1, 2))))
        start = max((work[other][2] + work[other][0] for other in before), default=0)
        work[name] = rng.randint(1, 9), before, start, rng.randint(0, 3)
    return work


def random_columns(rng, work, labels):
    def title(kind):
        return rng.choice(TITLES[kind].split("|"))

    def column(value):
        return [value(name, *work[name]) for name in work]

    columns = {title("name"): list(work)}
    dated, glue = rng.choice((None, "only", "too")), rng.choice((";", ", "))
    if dated:
        pattern, last = (
            rng.choice(("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%y", "%d %b %Y")),
            rng.randint(0, 1),
        )
        columns[title("start")] = column(lambda _, d, b, s, c: f"{CALENDAR.date_of(s):{pattern}}")
        columns[title("finish")] = column(
            lambda _, d, b, s, c: f"{CALENDAR.date_of(s + d - last):{pattern}}"
        )
    if dated != "only":
        header, form = rng.choice(LENGTHS)
        columns[header] = column(lambda _, d, *rest: form.format(d=d, h=8 * d, s=28_800 * d))
    if rng.random() < 0.5:
        columns[title("before")] = column(lambda _, d, b, *rest: glue.join(map(labels.get, b)))
    else:
        columns[title("after")] = [
            glue.join(labels[o] for o in work if n in work[o][1]) for n in work
        ]
    if rng.random() < 0.5:
        columns[title("crew")] = column(lambda *task: f"Joiners[{task[-1]}00%]" * bool(task[-1]))
    else:
        columns["Joiners"] = column(lambda *task: str(task[-1]))
    for decoy in rng.sample(["Floor", "Cost", "Actual duration", "Total float", "Priority"], 2):
        columns[decoy] = [str(rng.randint(1, 9)) for _ in work]
    return columns


def random_rows(rng, work):
    gap = rng.choice((None, None, rng.randrange(1, len(work))))
    scheme, counts_gap = rng.choice(("id", "id", "name", "row")), rng.random() < 0.5
    labels = {
        name: {
            "id": f"T{10 * place + 10}",
            "name": name,
            "row": str(place + 1 + (counts_gap and gap is not None and place >= gap)),
        }[scheme]
        for place, name in enumerate(work)
    }
    columns = random_columns(rng, work, labels)
    if scheme == "id":
        columns[rng.choice(TITLES["id"].split("|"))] = list(labels.values())
    titles = rng.sample(list(columns), len(columns))
    rows = [list(cells) for cells in zip(*map(columns.get, titles), strict=True)]
    if gap:
        rows.insert(gap, [""] * len(titles))
    return [*[["Depot works"], []] * rng.randint(0, 1), titles, *rows]


def write(rng, rows, folder):
    if rng.random() < 0.1:
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([int(cell) if cell.isdecimal() else cell for cell in row])
        book.save(folder / "plan.xlsx")
        return folder / "plan.xlsx"
    text = io.StringIO()
    csv.writer(text, delimiter=rng.choice(",;\t")).writerows(rows)
    encoding = rng.choice(("utf-8", "utf-8-sig", "utf-16", "cp1252"))
    (folder / "plan.csv").write_bytes(text.getvalue().encode(encoding))
    return folder / "plan.csv"


def check(seed, folder):
    """Whether it was read. If it was not, the refusal is a question."""
    rng = random.Random(seed)
    work = random_work(rng)
    try:
        path = write(rng, random_rows(rng, work), folder)
        project = load(path).project
    except InputError as error:
        assert error.remedy.startswith("Say which with --"), error
        return False
    if not project.links:
        # A few small numbers under an unknown header may be anything, which the dialog asks.
        questions = preview(reader_for(path), Source("plan", path.read_bytes())).questions
        assert any("Tied to" in question.text for question in questions)
        return False
    found = {
        a.label: (
            a.duration / project.periods_per_day,
            {project.activity(k.predecessor).label for k in project.links if k.successor == a.id},
            dict(a.demands),
        )
        for a in project.activities
    }
    assert found == {
        name: (days, set(before), {"Joiners": crew} if crew else {})
        for name, (days, before, _, crew) in work.items()
    }
    return True


@settings(max_examples=150)
@given(seed=seeds)
def test_the_same_project_or_a_question(tmp_path, seed):
    check(seed, tmp_path)


def test_most_layouts_need_no_question(tmp_path):
    assert sum(check(seed, tmp_path) for seed in range(60)) > 36

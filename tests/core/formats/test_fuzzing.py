"""Damaged files end in a project or in a message. STEADYPLAN_FUZZ sets the number of rounds."""

import io
import os
import random
import re
import zipfile
from pathlib import Path

import pytest

from robust_core import InputError, load
from robust_core.formats import read, reader_for
from robust_core.formats.choices import FIELDS, Choices
from robust_core.formats.files import Source
from robust_core.reports import writer_for
from steadyplan.samples import SAMPLES

ROUNDS = int(os.environ.get("STEADYPLAN_FUZZ", 150))
FILES = [*sorted(Path(__file__).with_name("samples").iterdir()), SAMPLES["footbridge"].path]
ODDITIES = [
    *(
        "",
        "0",
        "1",
        "2",
        "-1",
        "0.5",
        "1,5",
        "1e99",
        "1e999",
        "9" * 11,
        "9" * 5000,
        "nan",
        "²",
        "٣",
    ),
    *("-", "%", "50%", '"', "[", "{}", "[]", ",", ";", "\t", "\n", " ", "  ", "\x00", "\x7f", "é"),
    *("1SS", "2FF-50%", "1FS+9999999 ed", "3 ewks", "capacity", "Duration", "Start", "id", "WBS"),
    *("0001-01-01", "1800-01-01", "2399-12-31", "9999-12-31", "31/02/27", "24:00", "<", "&"),
]


def damage(text, rng):
    pieces = re.split(r'([\s,;<>"|()])', text) if rng.random() < 0.7 else text.splitlines(True)
    for _ in range(rng.choice((1, 1, 2, 5))):
        places = [n for n, piece in enumerate(pieces) if re.search(r"\w", piece)]
        if "<" in text:  # Most damage to a tag is caught before a reader sees it.
            places = [n for n in places if pieces[n - 1] != "<" or rng.random() < 0.02]
        one, other = rng.choice(places or [0]), rng.choice(places or [0])
        pieces[one] = rng.choice((rng.choice(ODDITIES), rng.choice(ODDITIES), pieces[other]))
    text = "".join(pieces)
    return text[: rng.randrange(len(text))] if rng.random() < 0.05 else text


def outcomes(name, versions, choices=None):
    read_well = 0
    choices = choices or Choices(project="QUAY" if name.endswith(".xer") else None)
    for data in versions:
        try:
            read_well += bool(
                read(reader_for(Path(name)), Source("plan", data, 0, choices)).project.activities
            )
        except InputError as error:
            assert error.place and error.cause and error.remedy
            assert len(str(error)) < 11_000
    return read_well


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.name)
def test_text(path):
    text = path.read_text("utf-8")
    versions = (damage(text, random.Random(seed)).encode() for seed in range(ROUNDS))
    assert 0 < outcomes(path.name, versions) < ROUNDS


def test_any_cells_under_any_columns():
    cells = ["", "", "1", "2", "3", "1.1", "A", "B", "2027-03-15", "15/03/27 13:00", "Crew[50%]"]
    read_well = 0
    for seed in range(4 * ROUNDS):
        rng = random.Random(seed)
        header = [*rng.sample(sorted(FIELDS), rng.randint(1, 4)), "duration"]
        kinds = [rng.sample([*cells, rng.choice(ODDITIES)], 3) for _ in header[1:]]
        rows = [[*map(rng.choice, kinds), rng.choice("0123")] for _ in range(rng.randint(1, 4))]
        text = "".join(";".join(row) + "\n" for row in [header, *rows][rng.random() < 0.2 :])
        columns = {rng.randint(1, 4): rng.choice(sorted(FIELDS))} if rng.random() < 0.3 else {}
        read_well += outcomes("plan.csv", [text.encode()], Choices(columns=columns))
    assert ROUNDS / 2 < read_well < 4 * ROUNDS


def test_workbook(samples):
    data = writer_for(Path("plan.xlsx"))(load(samples / "fit-out.csv"), "plan")
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}

    def version(rng):
        output, victim = io.BytesIO(), rng.choice([name for name in parts if "xl/" in name])
        with zipfile.ZipFile(output, "w") as archive:
            for name, text in parts.items():
                archive.writestr(name, damage(text, rng) if name == victim else text)
        return output.getvalue()

    rounds = ROUNDS // 3
    assert 0 < outcomes("plan.xlsx", (version(random.Random(s)) for s in range(rounds))) < rounds

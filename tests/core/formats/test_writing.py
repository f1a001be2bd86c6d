import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from robust_core import InputError, load, save
from steadyplan.cli import main

TABLE = "id,duration,remark\nA,2,only the planner has this\n"


@pytest.fixture
def table(tmp_path):
    (tmp_path / "plan.csv").write_text(TABLE)
    return tmp_path / "plan.csv"


def names(folder):
    return sorted(path.name for path in folder.iterdir())


@pytest.mark.skipif(os.name != "posix", reason="needs links")
@pytest.mark.parametrize("way", ["same", "spelling", "symlink_to", "hardlink_to"])
def test_the_imported_file_is_kept(table, way):
    target = table
    if way == "spelling":
        target = table.parent / ".." / table.parent.name / table.name
    elif way != "same":
        getattr(target := table.with_name("link.json"), way)(table)
    kept = save(load(table), target, imported=table)
    assert kept.read_text() == TABLE and kept.parent == table.parent
    assert target.read_text() != TABLE


def test_the_command_says_so_and_spares_earlier_copies(table):
    for name in ("plan (original).csv", "plan (original 2).csv"):
        before = table.read_bytes()
        result = CliRunner().invoke(main, ["plan", str(table), "-o", str(table)])
        assert result.exit_code == 0 and name in " ".join(result.output.split())
        assert table.with_name(name).read_bytes() == before
    assert table.with_name("plan (original).csv").read_text() == TABLE


def test_a_document_or_another_file_needs_no_copy(table):
    document = table.with_suffix(".json")
    for imported in (table, table, document):
        assert save(load(table), document, imported=imported) is None
    assert names(table.parent) == ["plan.csv", "plan.json"]


def test_a_read_only_file_is_refused(table):
    table.chmod(0o444)
    with pytest.raises(InputError, match="read-only"):
        save(load(table), table, imported=table)
    assert names(table.parent) == ["plan.csv"] and table.read_text() == TABLE


@pytest.mark.parametrize(
    ("lock", "program"), [("~$plan.csv", "Excel"), (".~lock.plan.csv#", "LibreOffice")]
)
def test_an_open_file_is_refused(table, lock, program):
    table.with_name(lock).touch()
    with pytest.raises(InputError, match=f"open in {program}") as caught:
        save(load(table), table)
    assert lock in caught.value.remedy and table.read_text() == TABLE


@pytest.mark.parametrize(
    ("code", "windows", "message"),
    [(errno.EACCES, 32, "open in another"), (errno.ENOSPC, None, "disk is full")],
)
def test_a_failed_swap_leaves_all_as_it_was(table, monkeypatch, code, windows, message):
    def fail(*_):
        error = OSError(code, os.strerror(code))
        error.winerror = windows
        raise error

    monkeypatch.setattr(Path, "replace", fail)
    with pytest.raises(InputError, match=message):
        save(load(table), table, imported=table)
    assert names(table.parent) == ["plan.csv"] and table.read_text() == TABLE


def test_only_our_stale_drafts_are_cleared(table):
    stale, fresh, foreign = f".steadyplan-{'a' * 32}.tmp", f".steadyplan-{'b' * 32}.tmp", ".c.tmp"
    for name in (stale, fresh, foreign):
        table.with_name(name).touch()
        if name != fresh:
            os.utime(table.with_name(name), (0, 0))
    save(load(table), table)
    assert names(table.parent) == [foreign, fresh, "plan.csv"]


@pytest.mark.skipif(os.name != "posix", reason="needs a limit on the size of files")
def test_a_workbook_without_room_for_its_temporary_files(table):
    script = """
import resource, sys
from robust_core import Activity, InputError, Plan, Project, save
plan = Plan(Project([Activity(f"A{number}", 1) for number in range(500)]))
resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))
try:
    save(plan, sys.argv[1])
except InputError as error:
    print(error)
"""
    run = subprocess.run(
        [sys.executable, "-B", "-c", script, table.with_suffix(".xlsx")],
        capture_output=True,
        text=True,
        env=os.environ | {"TMPDIR": str(table.parent)},
    )
    assert f"plan.xlsx: the disk that holds {table.parent} is full" in run.stdout, run.stderr
    assert not run.stderr and names(table.parent) == ["plan.csv"]


@pytest.mark.parametrize(
    ("key", "most"), [("activities", 50_000), ("resources", 2_000), ("links", 500_000)]
)
def test_the_limits_hold_for_documents(refusal, key, most):
    text = json.dumps({"format": 2, "activities": [], key: [0] * (most + 1)})
    assert f"limit of {most:,} {key}" in refusal(text, "plan.json")

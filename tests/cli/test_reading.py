import re

import pytest
from click.testing import CliRunner

from robust_core import InputError, load
from steadyplan.cli import main


@pytest.fixture
def run(tmp_path):
    table = tmp_path / "table.csv"
    text = "Työ,Kesto,Alku,Tekijä\nKaivuu,2,03/04/2028,Ryhmä\nValu,1,05/04/2028,Ryhmä\n"
    table.write_bytes(text.encode("cp850"))

    def run(*options):
        arguments = [str(table), "--allocator", "artigues", "--encoding", "cp850", *options]
        return CliRunner().invoke(main, ["plan", *arguments])

    return run


def test_each_message_names_the_option_that_settles_it(run, tmp_path):
    result = run()
    assert result.exit_code == 2 and "--column duration=" in result.stderr
    columns = ["--column=duration=Kesto", "--column=Työ=id", "--column=start=3"]
    result = run(*columns)
    assert result.exit_code == 2 and "--date-order" in result.stderr
    result = run(
        *columns,
        *("--date-order=dmy", "--column=resources=Tekijä", "--capacity=Ryhmä=3"),
        f"--output={tmp_path / 'plan.json'}",
    )
    assert result.exit_code == 0 and "2 activities, 0 links" in result.stdout
    plan = load(tmp_path / "plan.json")
    assert (plan.schedule.starts, plan.project.resources[0].capacity) == ((0, 2), 3)


@pytest.mark.parametrize(
    ("option", "expected"),
    [
        ("--column=Kesto", "FIELD=COLUMN"),
        ("--column=a=b", "FIELD=COLUMN"),
        ("--capacity=3", "NAME=N"),
        ("--answer=unit=moon", "finish=inclusive"),
    ],
)
def test_a_malformed_option_is_explained(run, option, expected):
    result = run(option)
    assert result.exit_code == 2 and expected in result.stderr


@pytest.mark.parametrize(
    "data",
    [
        b"Task,Duration (shifts)\nDig,2\n",
        b"Task,Days,Tied\nDig,2,\nPour,1,Dig\n",
        b"Task,Start,Days\nDig,03/04/2028,1\n",
        b"Task,Days\nKaz\xfd i\xfeleri,2\n",
    ],
)
def test_each_offered_option_settles_the_question(tmp_path, data):
    path = tmp_path / "plan.csv"
    path.write_bytes(data)
    with pytest.raises(InputError) as caught:
        load(path)
    options = re.findall(r"(--[a-z-]+) (\S+) \(", caught.value.remedy)
    assert len(options) > 1
    for option in options:
        assert CliRunner().invoke(main, ["check", str(path), *option]).exit_code == 0, option

import subprocess
import sys
from pathlib import Path

import pytest

from robust_core import InputError, Link, LinkType
from robust_core.formats.schedulers import mpxj_conversion as conversion
from tests.support.java import need_mpxj

MPP = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(600)
MPX = """MPX,Microsoft Project for Windows,4.0,ANSI
11,2,0,1,8.00,40.00,,,1,1
12,1,0,480,/,:,am,pm,20,20
20,Standard,0,1,1,1,1,1,0
26,03/03/27,03/03/27,0
30,,,,Standard,01/03/2027
40,Name,ID,Max Units,Unique ID
41,1,40,41,49
50,Crew,1,2,1
60,Name,ID,Unique ID,Duration,Start,Finish,Predecessors,Constraint Type,Constraint Date
61,1,90,98,40,50,51,70,91,68
70,"Dig, béton",1,1,3d,01/03/2027,04/03/2027
75,1,2,48h,,,,,,,01/03/2027,04/03/2027,,1
70,Pour,2,2,2d,08/03/2027,09/03/2027,1SS+1d,Finish No Earlier Than,09/03/2027
70,Done,3,3,0d,09/03/2027,09/03/2027,2
""".replace("\n", "\r\n").encode("cp1252")


@pytest.fixture
def child(tmp_path, monkeypatch):
    """Put a script in the place of MPXJ, and get the processes that run it."""
    started = []

    class Recorded(subprocess.Popen):
        def __enter__(self):
            started.append(self)
            return self

    def use(code):
        (tmp_path / "child.py").write_text(f"import sys, time, pathlib\n{code}")
        return started

    monkeypatch.setattr(conversion, "_SCRIPT", tmp_path / "child.py")
    monkeypatch.setattr(conversion.util, "find_spec", lambda name: True)
    monkeypatch.setattr(subprocess, "Popen", Recorded)
    return use


def test_mpx_is_converted_once_and_silently(read, capfd, monkeypatch):
    need_mpxj()
    plan = read(MPX, "shed.mpx")
    project = plan.project
    assert (project.name, project.period, plan.schedule.starts) == ("shed", "day", (0, 4, 6))
    assert [(a.name, a.duration, a.earliest_start, a.demands) for a in project.activities] == [
        ("Dig, béton", 3, 0, {"Crew": 2}),
        ("Pour", 2, 4, {}),
        ("Done", 0, 0, {}),
    ]
    assert project.links == (Link("1", "2", LinkType.SS, 1), Link("2", "3"))
    assert plan.notes[1:] == ("Routine: The file was converted by MPXJ.",)
    assert capfd.readouterr() == ("", "")
    monkeypatch.delattr(subprocess, "Popen")
    assert read(MPX, "shed.mpx", capacities={"Crew": 5}).project.resources[0].capacity == 5


def test_a_damaged_mpp(refusal):
    need_mpxj()
    assert "damaged" in refusal(MPP, "plan.mpp")


def test_without_the_extra(refusal, monkeypatch):
    monkeypatch.setattr(conversion.util, "find_spec", lambda name: None)
    message = refusal(MPP, "plan.mpt")
    assert f"{Path(__file__).resolve().parents[4]}[mpp]" in message and "Save As > XML" in message


def test_in_the_stand_alone_build(refusal, monkeypatch):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert "stand-alone build" in refusal(MPP, "plan.mpp")


@pytest.mark.parametrize(
    ("report", "message"),
    [
        ("java\nNo JVM shared library file found", "JAVA_HOME"),
        ("file\norg.mpxj.MPXJException: File is password protected", "protected by a password"),
        ("file\njava.lang.OutOfMemoryError", "lack of memory"),
    ],
)
def test_what_the_child_reports(child, refusal, report, message):
    child(f"pathlib.Path(sys.argv[2], 'failure').write_text({report!r})")
    assert message in refusal(MPP, "plan.mpp")


def test_a_stop_and_the_time_limit_end_the_child(child, monkeypatch):
    started = child("time.sleep(600)")
    with pytest.raises(InputError, match="stopped"):
        conversion.convert("mpp", MPP, lambda: True)
    monkeypatch.setattr(conversion, "TIME_LIMIT", 0)
    with pytest.raises(InputError, match="did not finish"):
        conversion.convert("mpp", MPP)
    assert len(started) == 2 and all(process.returncode for process in started)
    assert not any(process.args[-1].exists() for process in started)

import os
import random
import subprocess
import sys

import pytest

from robust_core import InputError, load, save
from robust_core.formats import READERS
from robust_core.formats.size_limits import MOST_BYTES

EXTENSIONS = [format.extensions[0] for format in READERS]


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_an_empty_or_binary_file_is_refused(refusal, extension):
    assert "empty" in refusal(b"", f"plan{extension}")
    assert "binary" in refusal(random.Random(0).randbytes(2000), f"plan{extension}")


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    (tmp_path / "folder.csv").mkdir()
    for name in ("missing.csv", "folder.csv"):
        with pytest.raises(InputError, match=f"{name}: it cannot be read"):
            load(tmp_path / name)


def test_a_huge_file_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(MOST_BYTES + 1)
    with pytest.raises(InputError, match="limit of 100,000,000 bytes"):
        load(tmp_path / "huge.csv")


def test_says_how_to_convert_what_it_cannot_read(refusal):
    assert "Save As > XML" in refusal(b"\xd0\xcf", "plan.mpp")
    assert ".xlsx" in refusal(b"\xd0\xcf", "plan.xls")
    assert "Use one of .json" in refusal(b"x", "plan.docx")


def test_an_option_that_cannot_apply_is_refused(samples, refusal):
    text = (samples / "shed.sm").read_text()
    assert "no choice of project" in refusal(text, "shed.sm", project="A")


@pytest.mark.parametrize(
    ("encoding", "name", "guessed"),
    [
        *(
            (e, "Béton 基礎", False)
            for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")
        ),
        ("cp1252", "Béton coulé à l’étage", True),
        ("cp1252", "Größe prüfen", True),
        ("cp850", "Excavación y señalización", True),
        ("mac-roman", "Béton coulé", True),
        ("cp1251", "Устройство фундамента и монтаж колонн", True),
        ("cp932", "基礎のコンクリートを打設する", True),
        ("cp949", "기초 공사 및 철근 조립 작업", True),
    ],
)
def test_encodings(read, encoding, name, guessed):
    plan = read(f"id,name,duration\r\nA,{name},2\r\n".encode(encoding))
    assert plan.project.activity("A").name == name
    assert any("--encoding" in note for note in plan.notes) == guessed


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", "Příprava|Základy|Stěny|Střecha"),
        ("cp1250", "Ściany|Zbrojenie płyty|Więźba"),
        ("cp1252", "Bibliothèque|Fenêtres|Réception à froid"),
        ("cp1252", "José|Müller|Søren|Slab 20 m²"),
        ("cp1253", "Εκσκαφή|Θεμελίωση"),
        ("cp1254", "Kazı|Çelik bağlantı|Ölçüm"),
        ("cp1256", "الحفر|صب الخرسانة"),
        ("gb18030", "设备安装|屋面"),
        ("big5", "基礎開挖|屋頂工程"),
    ],
)
def test_a_code_page_is_found_or_offered(read, encoding, names):
    names = names.split("|")
    for listed in (names[:2], names):
        data = "".join(f"{row},1\n" for row in listed).encode(encoding)
        try:
            assert list(read(b"id,duration\n" + data).project.index) == listed
        except InputError as error:
            assert listed is not names or len(names) < 3
            assert f"--encoding {encoding} (" in error.remedy


def test_a_doubtful_encoding_is_asked_only_if_it_touches_the_plan(read, refusal):
    message = refusal("Task,Days,Notes\nKazı işleri,2,\n".encode("cp1254"))
    assert "cp1254 (Turkish: Kazı işleri)" in message and "cp1252 (Western: Kazý iþleri)" in message
    assert read("Task,Days,Notes\nDig,2,Kazı işleri\n".encode("cp1254")).project.activity("Dig")


@pytest.mark.parametrize(
    "data",
    [
        b"\xef\xbb\xbfTask,Days,Notes\nFa\xc3\xa7ade,2,don\x92t \x81\n",
        b"Task,Days,Notes\nFa\xc3\xa7ade,2,don\x92t\n",
        b"Task,Days,Notes\nFa\xe7ade,2,\xef\xbb\xbf\xef\xbb\xbf\n",
    ],
)
def test_stray_bytes_in_a_note_do_no_harm(read, data):
    assert read(data).project.activities[0].name == "Façade"


def test_a_named_encoding_is_used(read, refusal):
    data = "id,name,duration\nA,Işık,2\n".encode("cp1254")
    assert read(data, encoding="cp1254").project.activity("A").name == "Işık"
    assert "line 2: the text is not utf-8" in refusal(data, encoding="utf-8")
    assert "no text encoding 'klingon'" in refusal(data, encoding="klingon")


@pytest.mark.parametrize("name", ["plan.csv", "plan.json"])
def test_a_failed_write_leaves_the_old_file(deblaere, tmp_path, monkeypatch, name):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / name).write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(InputError, match="No space left"):
        save(deblaere, tmp_path / name)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "old")]


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_a_write_keeps_links_and_permissions(deblaere, tmp_path):
    target, link = tmp_path / "target.csv", tmp_path / "link.csv"
    target.touch(0o600)
    link.symlink_to(target)
    save(deblaere, link)
    assert link.is_symlink() and target.stat().st_mode & 0o777 == 0o600
    assert load(target).schedule.starts == deblaere.schedule.starts


def test_loading_imports_nothing_heavy(samples):
    script = (
        "import sys, robust_core\n"
        "for path in sys.argv[1:]:\n"
        "    robust_core.load(path, project='QUAY' if path.endswith('xer') else None)\n"
        "print({'numba', 'openpyxl', 'networkx', 'charset_normalizer'} & set(sys.modules))"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, *samples.iterdir()], capture_output=True, text=True
    )
    assert run.stdout == "set()\n", run.stderr

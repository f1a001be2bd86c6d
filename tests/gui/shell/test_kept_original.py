from robust_core import save
from tests.gui.driving import notice, press


def test_an_export_onto_the_imported_file_keeps_it_once(
    window, klimek, settle, choose_file, tmp_path
):
    table = tmp_path / "plan.csv"
    save(klimek, table)
    table.write_bytes(original := table.read_bytes() + b"\n")
    window.files.open(table)
    settle(window)
    choose_file(tmp_path / "plan.json")
    press(window, "Ctrl+S")
    assert window.document.path == tmp_path / "plan.json" and not notice(window, "kept")
    choose_file(table)
    for _ in range(2):
        next(
            entry for entry in window.menus.export.actions() if "CSV table" in entry.text()
        ).trigger()
        settle(window)
    assert "plan (original).csv" in notice(window, "kept") and table.read_bytes() != original
    assert [file.read_bytes() for file in tmp_path.glob("*original*")] == [original]

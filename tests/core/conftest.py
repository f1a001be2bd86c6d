from pathlib import Path

import openpyxl
import pytest

from robust_core import InputError, load


@pytest.fixture
def samples():
    return Path(__file__).parent / "formats" / "samples"


@pytest.fixture
def read(tmp_path):
    """Load text or bytes as if they were a file of that name."""

    def read(content, name="plan.csv", **choices):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return load(path, **choices)

    return read


@pytest.fixture
def refusal(read):
    """The message that content is refused with, which must name file, place, cause and remedy."""

    def refusal(content, name="plan.csv", **choices):
        with pytest.raises(InputError) as caught:
            read(content, name, **choices)
        error = caught.value
        assert error.file.endswith(name) and error.place and error.cause and error.remedy
        return str(error)

    return refusal


@pytest.fixture
def workbook(tmp_path):
    """Write a workbook with those rows on each sheet, and return its path."""

    def write(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return write

"""The sheets of an Excel workbook, as grids.

openpyxl knows the formats and dates. The cells are read here, in a quarter of the time.
"""

import datetime
import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element, iterparse

import defusedxml.ElementTree

from robust_core.errors import InputError
from robust_core.formats.delimited import Grid, gather
from robust_core.formats.files import Source
from robust_core.formats.size_limits import MOST_BYTES, check_limit

_MOST_ROWS = 1_048_576
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


class _Style(NamedTuple):
    kind: str = ""
    """`date`, `length` or `share`, for a number that is shown as one."""
    indent: str = ""


def is_workbook(source: Source) -> bool:
    return source.data.startswith((b"PK\x03\x04", _OLD_OFFICE))


def read_sheets(source: Source) -> list[Grid]:
    """The visible sheets that hold anything."""
    if source.data.startswith(_OLD_OFFICE):
        cause = "it is an old Excel file, or has a password"
        raise InputError("content", cause, "Save it as .xlsx, without a password")
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
            check_limit(unpacked, MOST_BYTES, "bytes when unpacked")
            grids = _Book(archive).grids()
    except InputError:
        raise
    except Exception as error:  # A damaged part may raise nearly anything.
        cause = f"the workbook is damaged or cut short ({type(error).__name__})"
        raise InputError("content", cause, "Get a whole copy, or save it again in Excel") from None
    if not any(grid.rows for grid in grids):
        raise InputError("content", "every sheet is empty", "Choose a file that holds a project")
    return [grid for grid in grids if grid.rows]


class _Book:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        (path,) = self._parts("", "officeDocument").values()
        self._root = self._tree(path)
        self._sheets = self._parts(path, "worksheet")
        settings = self._root.find("{*}workbookPr")
        self._from_1904 = settings is not None and settings.get("date1904") in ("1", "true")
        self._strings = [
            _rich_text(item)
            for part in self._parts(path, "sharedStrings").values()
            for item in self._elements(part, "si")
        ]
        styles = [
            s for part in self._parts(path, "styles").values() for s in _styles(self._tree(part))
        ]
        self._styles = {str(number): style for number, style in enumerate(styles)}
        self._number = cache(self._number_text)

    def grids(self) -> list[Grid]:
        grids = []
        for sheet in self._root.iterfind("{*}sheets/{*}sheet"):
            id = next(value for key, value in sheet.items() if key.endswith("}id"))
            if id in self._sheets and sheet.get("state", "visible") == "visible":
                title = sheet.attrib["name"]
                grids.append(Grid(gather(self._lines(self._sheets[id], title)), title))
        return grids

    def _tree(self, path: str) -> Element:
        root: Element = defusedxml.ElementTree.fromstring(self._archive.read(path))
        return root

    def _parts(self, owner: str, kind: str) -> dict[str, str]:
        """The paths of the parts of that kind that `owner` refers to, by id."""
        folder, name = posixpath.split(owner)
        return {
            link.attrib["Id"]: posixpath.normpath(
                posixpath.join(folder, link.attrib["Target"])
            ).lstrip("/")
            for link in self._tree(posixpath.join(folder, "_rels", f"{name}.rels"))
            if link.attrib["Type"].endswith(f"/{kind}")
        }

    def _elements(self, path: str, name: str) -> Iterator[Element]:
        # Entities are declared before the root, so the guarded parser need only get that far.
        with self._archive.open(path) as part:
            _, root = next(defusedxml.ElementTree.iterparse(part, ("start",), forbid_dtd=True))
        tag = root.tag[: root.tag.find("}") + 1] + name
        with self._archive.open(path) as part:
            for _, element in iterparse(part):
                if element.tag == tag:
                    yield element
                    element.clear()

    def _lines(self, path: str, title: str) -> Iterator[tuple[str, list[str]]]:
        number = 0
        for row in self._elements(path, "row"):
            stated = int(float(row.get("r") or number + 1))
            check_limit(stated, _MOST_ROWS, "rows", f"sheet {title}")
            for _ in range(number + 1, stated):
                yield "", []
            number, column = max(number + 1, stated), -1
            cells: list[str] = []
            for cell in row:
                reference = cell.get("r")
                column = _column(reference.rstrip("0123456789")) if reference else column + 1
                if len(cell) and (text := self._text(cell)):
                    if column > len(cells):
                        cells += [""] * (column - len(cells))
                    cells.append(text)
            yield f"sheet {title}, row {number}", cells

    def _text(self, cell: Element) -> str:
        kind, last = cell.get("t", "n"), cell[-1]
        style = self._styles.get(cell.get("s", "0")) or _Style()
        if kind == "inlineStr":
            return style.indent + _rich_text(last)
        value = last.text if last.tag[-2:] == "}v" else cell.findtext("{*}v")
        if not value:
            return ""
        if kind == "n":
            return self._number(value, style.kind)
        if kind == "b":
            return str(value not in ("0", "false"))
        return style.indent + (self._strings[int(value)] if kind == "s" else value)

    def _number_text(self, digits: str, kind: str) -> str:
        from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

        value = float(digits)
        if kind == "share":
            return f"{value * 100:.10g}%"
        if kind == "length":
            return f"{round(value * 24 * 60)} min"
        if kind == "date" and 0 <= value < 2_900_000:
            moment = from_excel(value, MAC_EPOCH if self._from_1904 else WINDOWS_EPOCH)
            if isinstance(moment, datetime.time):
                return f"{moment:%H:%M}"
            moment += datetime.timedelta(seconds=30)  # A time is stored as an inexact fraction.
            return f"{moment:%Y-%m-%d %H:%M}".removesuffix(" 00:00")
        text = digits if digits.lstrip("-").isdecimal() else f"{value}".removesuffix(".0")
        # A further zero keeps three decimals from looking like thousands.
        return f"{text}0" if text[-4:-3] == "." and "e" not in text else text


@cache
def _column(letters: str) -> int:
    from openpyxl.utils import column_index_from_string

    return int(column_index_from_string(letters)) - 1


def _rich_text(item: Element) -> str:
    """Its runs, without the phonetic guides that Japanese text has."""
    if len(item) == 1 and not len(item[0]):
        text = item[0].text or ""
    else:
        runs = (*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t"))
        text = "".join(run.text or "" for run in runs)
    return re.sub("_x000D_|(?<=_)x005F_", "", text) if "_x00" in text else text


def _styles(root: Element) -> Iterator[_Style]:
    from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format, is_timedelta_format

    formats = dict(BUILTIN_FORMATS)
    for own in root.iterfind("{*}numFmts/{*}numFmt"):
        formats[int(own.attrib["numFmtId"])] = own.get("formatCode", "")
    for style in root.iterfind("{*}cellXfs/{*}xf"):
        code, alignment = formats.get(int(style.get("numFmtId", 0)), ""), style.find("{*}alignment")
        kind = "date" if is_date_format(code) else "share" if "%" in code else ""
        indent = 0 if alignment is None else min(50, int(float(alignment.get("indent", 0))))
        yield _Style("length" if is_timedelta_format(code) else kind, "  " * indent)

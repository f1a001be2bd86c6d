"""A view as a picture: PNG, SVG or PDF."""

import re
from pathlib import Path

from PySide6.QtCore import QBuffer, QMarginsF, QPoint, QSizeF
from PySide6.QtGui import QImage, QImageWriter, QPageSize, QPainter, QPdfWriter, QPicture
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QWidget

from robust_core import InputError
from robust_core.formats.files import write_atomically
from steadyplan.gui.workbench import Workbench

KINDS = {".png": "PNG", ".svg": "SVG", ".pdf": "PDF"}
_MOST_PIXELS = 60e6


def export_view(bench: Workbench, view: QWidget, path: Path) -> None:
    """A view with a `poster` method supplies a fresh widget that holds all of it, unscrolled."""
    subject: QWidget = view.poster() if hasattr(view, "poster") else view
    try:
        write_atomically(path, render(subject, path.suffix.lower()))
    except InputError as error:
        bench.complain(error)
    else:
        bench.tell(f"Wrote {path}")
    finally:
        if subject is not view:
            subject.deleteLater()


def render(widget: QWidget, extension: str) -> bytes:
    def paint(device: QImage | QPicture | QPdfWriter) -> None:
        with QPainter(device) as painter:
            QWidget.render(widget, painter, QPoint())  # A plot has a `render` of its own.

    output, size = QBuffer(), widget.size()
    output.open(QBuffer.OpenModeFlag.WriteOnly)
    if extension == ".png":
        ratio = min(2, (_MOST_PIXELS / (size.width() * size.height())) ** 0.5)
        image = QImage(size * ratio, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        paint(image)
        QImageWriter(output, b"png").write(image)
    elif extension == ".svg":
        drawing = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)  # The default has no clipping.
        drawing.setOutputDevice(output)
        drawing.setSize(size)
        drawing.setViewBox(widget.rect())
        drawing.setResolution(widget.logicalDpiX())
        drawing.setTitle("Steadyplan")
        # Painted straight into the drawing, a child widget would be clipped in the wrong place.
        paint(record := QPicture())
        with QPainter(drawing) as painter:
            record.play(painter)
        # A viewer that lacks the font would otherwise fall back on a serif one.
        return re.sub(rb'( font-family="[^"<>]*)', rb"\1, sans-serif", output.data().data())
    else:
        page = QPdfWriter(output)
        page.setResolution(widget.logicalDpiX())
        page.setPageSize(QPageSize(QSizeF(size) / widget.logicalDpiX(), QPageSize.Unit.Inch))
        page.setPageMargins(QMarginsF())
        page.setCreator("Steadyplan")
        paint(page)
    return bytes(output.data().data())

"""The playback's clock and its controls: play, pause, step, scrub and speed."""

import numpy as np
from PySide6.QtCore import QElapsedTimer, QSignalBlocker, Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QSlider, QWidget

from steadyplan.gui.widgets.basics import action, row, tool_button, tooltip
from steadyplan.gui.widgets.controls import choice, choose
from steadyplan.gui.widgets.theme import icon

_SECONDS = 20
"""How long a whole run takes to play at normal speed."""
_SPEEDS = {"0.25": "¼×", "0.5": "½×", "1": "1×", "2": "2×", "4": "4×", "8": "8×"}
_NOTCHES = 2000
_SAME = 1e-4


class Transport(QWidget):
    moved = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.now = 0.0
        self._moments = np.zeros(1)
        self._stopwatch = QElapsedTimer()
        self._timer = QTimer(self, interval=16, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._tick)
        self.rewind = action(self, "To the start", lambda: self.seek(0), "Home", "page-first")
        self.back = action(self, "Step back", lambda: self.step(-1), "Left", "step-backward")
        self.toggle = action(self, "Play or pause", self._toggle, "Space", "play")
        self.forward = action(self, "Step on", lambda: self.step(1), "Right", "step-forward")
        self.finish = action(self, "To the end", lambda: self.seek(self.end), "End", "page-last")
        self.commands = self.rewind, self.back, self.toggle, self.forward, self.finish
        """Their keys work within the widget that they are added to."""
        self.buttons = {command: tool_button(command) for command in self.commands}
        for command, button in self.buttons.items():
            command.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(0, _NOTCHES)
        self.slider.setPageStep(_NOTCHES // 10)
        self.slider.setAccessibleName("Time")
        self.slider.valueChanged.connect(
            lambda notch: self.seek(self.begin + self._length * notch / _NOTCHES)
        )
        self.speed = choice("Speed", _SPEEDS, lambda: None)
        self.speed.setToolTip(tooltip("Speed"))
        choose(self.speed, "1")
        self.setLayout(row(*self.buttons.values(), 6, self.slider, 6, self.speed, spacing=2))

    @property
    def begin(self) -> float:
        return float(self._moments[0])

    @property
    def _length(self) -> float:
        return self.end - self.begin

    @property
    def end(self) -> float:
        return float(self._moments[-1])

    @property
    def is_playing(self) -> bool:
        return self._timer.isActive()

    def load(self, moments: np.ndarray) -> None:
        """Take the times to step between. A run that was playing starts over; else it is over."""
        self._moments = moments
        self._move(0 if self.is_playing else self.end)

    def play(self) -> None:
        self.toggle.setIcon(icon("pause"))
        self._stopwatch.start()
        self._timer.start()
        if self.now >= self.end:
            self._move(0)

    def pause(self) -> None:
        self.toggle.setIcon(icon("play"))
        self._timer.stop()

    def seek(self, time: float) -> None:
        self.pause()
        self._move(time)

    def step(self, direction: int) -> None:
        """To the next or the last moment at which something happens."""
        place = np.searchsorted(self._moments, self.now + direction * _SAME) - (direction < 0)
        self.seek(float(self._moments[np.clip(place, 0, len(self._moments) - 1)]))

    def hideEvent(self, event: QHideEvent) -> None:
        self.pause()

    def _toggle(self) -> None:
        (self.pause if self.is_playing else self.play)()

    def _tick(self) -> None:
        share = self._stopwatch.restart() / 1000 / _SECONDS * float(self.speed.currentData())
        self._move(self.now + share * self._length)
        if self.now >= self.end:
            self.pause()

    def _move(self, time: float) -> None:
        self.now = min(max(time, self.begin), self.end)
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(_NOTCHES * (self.now - self.begin) / (self._length or 1)))
        self.moved.emit()

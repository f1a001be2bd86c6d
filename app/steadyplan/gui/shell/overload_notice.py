"""The notice on starts that do not work, with each way out and its effect on the finish."""

from functools import partial

from PySide6.QtCore import QObject

from robust_core import Plan, Schedule
from robust_core.errors import listing
from robust_core.model import Overload
from robust_core.optimization.overloads import Shortage, shortage_text, shortages
from robust_core.wording.figures import counted
from robust_core.wording.phrases import violation_text
from steadyplan.gui.shell.notices import Notices, Offers
from steadyplan.gui.shell.overload_dialog import LINK_WAYS, REMEDIES, OverloadDialog, outcome_text
from steadyplan.gui.state.way_outs import Way, WayOuts, with_hand_offs
from steadyplan.gui.widgets.basics import tooltip
from steadyplan.gui.workbench import Workbench

_KIND = "starts"
_LISTED = 2000


class OverloadNotice(QObject):
    def __init__(self, bench: Workbench, notices: Notices) -> None:
        super().__init__(bench)
        self._bench, self._notices = bench, notices
        self._outs = WayOuts(bench)
        self._ways: dict[str, tuple[Way, str]] = {}
        """By the button's title, with its tip."""
        self._outs.found.connect(self._show_effects)
        bench.document.changed.connect(self._follow)

    def post(self, preface: str = "") -> None:
        schedule = self._bench.document.plan.require_schedule()
        short = shortages(schedule)
        faults = [v for v in schedule.violations if not isinstance(v, Overload)]
        if short:
            self._ways = {
                title: (Way.of({s.resource: remedy for s in short}), tip)
                for remedy, (title, tip) in REMEDIES.items()
            }
        else:
            self._ways = {t: (Way.of({}, keep), tip) for keep, (t, tip) in LINK_WAYS.items()}
        offers: Offers = {t: partial(self._take, way, t) for t, (way, _) in self._ways.items()}
        if len(short) + bool(faults) > 1:
            offers = {**offers, "Choose for each…": partial(self._choose, short, len(faults))}
        words = partial(violation_text, schedule.project)
        text = preface + _overloads_text(schedule, short)
        if faults:
            more = f"; and {len(faults) - 1:,} more, marked in red" * (len(faults) > 1)
            text += f"{words(faults[0])}{more}."
        listed = list(map(words, schedule.violations[:_LISTED]))
        details = "\n".join(listed) * (len(listed) > 1 or bool(short))
        self._notices.post(_KIND, text.strip(), offers, problem=True, details=details)
        self._want()

    def _follow(self) -> None:
        self._outs.forget()
        schedule = self._bench.document.plan.schedule
        if schedule is None or schedule.is_feasible:
            self._notices.withdraw(_KIND)
        else:
            self.post()

    def _want(self) -> None:
        if _KIND in self._notices.shown:
            self._outs.want([way for way, _ in self._ways.values()])
            self._show_effects()

    def _show_effects(self) -> None:
        notice, plan = self._notices.shown.get(_KIND), self._bench.document.plan
        for title, (way, tip) in self._ways.items() if notice else ():
            assert notice is not None
            outcome, button = self._outs.outcomes.get(way), notice.buttons[title]
            button.setText(f"{title}: {self._outs.effect(way)}")
            button.setEnabled(outcome is not None and outcome.plan is not None)
            button.setToolTip(tooltip(title, tip, outcome_text(plan, outcome) if outcome else ""))

    def _choose(self, short: list[Shortage], faults: int) -> None:
        dialog = OverloadDialog(self._bench, self._outs, short, faults)
        dialog.accepted.connect(lambda: self._take(dialog.way(), "Resolve the overloads"))
        dialog.rejected.connect(self._want)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _take(self, way: Way, title: str) -> None:
        """The very plan whose effect was shown, allocated so that its figures come with it."""
        bench = self._bench
        bench.finish_typing()
        outcome = self._outs.outcomes.get(way)
        if outcome is None or (chosen := outcome.plan) is None:
            return
        report = outcome_text(bench.document.plan, outcome)

        def done(_: Plan) -> None:
            bench.set_ghosts(outcome.moved)
            bench.tell(report + " The old places are dotted." * bool(outcome.moved))

        bench.run(title, lambda _, options: with_hand_offs(chosen, options), done=done)


def _overloads_text(schedule: Schedule, short: list[Shortage]) -> str:
    if len(short) == 1:
        worst = shortage_text(schedule.project, short[0])
        return f"{short[0].resource} is overloaded: the work {worst}. "
    names = listing([shortage.resource for shortage in short], 3)
    return f"{counted(len(short), 'resource')} are overloaded: {names}. " * bool(short)

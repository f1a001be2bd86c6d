"""The logic check: what in a plan makes its forecast doubtful. It needs no compiled kernel."""

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

from robust_core.measures.logic_faults import Faults
from robust_core.model import Activity, Link, Plan, Project
from robust_core.wording.figures import chance_text, counted
from robust_core.wording.logic_rules import RULES, Rule
from robust_core.wording.phrases import is_named

Verdict = Literal["fails", "worth a look", "within limit", "none found"]
_ORDER: tuple[Verdict, ...] = ("fails", "worth a look", "within limit", "none found")


class Fault(NamedTuple):
    """An activity at fault. A link is told at its successor."""

    id: str
    name: str
    group: str
    detail: str
    predecessor: str | None = None


@dataclass(frozen=True)
class Finding:
    """What one rule found among `checked` activities or links."""

    rule: Rule
    why: str
    faults: tuple[Fault, ...]
    checked: int

    @property
    def share(self) -> float:
        return len(self.faults) / max(1, self.checked)

    @property
    def verdict(self) -> Verdict:
        if not self.faults:
            return "none found"
        if self.rule.limit is None:
            return "worth a look"
        return "fails" if self.share > self.rule.limit else "within limit"

    @property
    def ids(self) -> tuple[str, ...]:
        """The activities to look at, with both ends of a link."""
        ends = (id for fault in self.faults for id in (fault.predecessor, fault.id) if id)
        return tuple(dict.fromkeys(ends))

    @property
    def count_text(self) -> str:
        """`3 of 40 links (7.5%)`."""
        # A decimal where the rounded share would seem to be on the wrong side of the limit.
        share = f"{self.share:.1%}" if 0.005 <= self.share < 0.1 else chance_text(self.share)
        return f"{len(self.faults):,} of {counted(self.checked, self.rule.among)} ({share})"

    @property
    def limit_text(self) -> str:
        """`DCMA allows 5%`; empty where there is no limit."""
        limit = self.rule.limit
        if limit is None:
            return ""
        if self.rule.dcma is None:
            return "There should be none"
        return f"DCMA allows {f'{limit:.0%}' if limit else 'none'}"


@dataclass(frozen=True)
class LogicCheck:
    findings: tuple[Finding, ...]
    """The gravest first. A rule with nothing to look at, such as actual dates, is left out."""
    notes: tuple[str, ...]
    """What the reader converted or set aside, which the rules therefore cannot see."""

    @property
    def headline(self) -> str:
        if not self.findings:
            return "There is nothing to check."
        failed = sum(finding.verdict == "fails" for finding in self.findings)
        if failed:
            return f"The plan fails {failed} of {counted(len(self.findings), 'check')}."
        if any(finding.faults for finding in self.findings):
            return "The plan fails no check, but some of it is worth a look."
        return "The plan passes every check."

    def summary(self, most: int | None = 10) -> dict[str, Any]:
        """As text, numbers, lists and dicts, with the first `most` faults of each finding."""
        checks = [
            {
                "key": finding.rule.key,
                "title": finding.rule.title,
                "verdict": finding.verdict,
                "count": len(finding.faults),
                "checked": finding.checked,
                "limit": finding.rule.limit,
                "dcma": finding.rule.dcma,
                "count_text": finding.count_text,
                "limit_text": finding.limit_text,
                "why": finding.why,
                "activities": [fault._asdict() for fault in finding.faults[:most]],
            }
            for finding in self.findings
        ]
        return {"headline": self.headline, "checks": checks, "notes": list(self.notes)}


def check_logic(plan: Plan) -> LogicCheck:
    """Apply every rule. The plan may be overloaded, break its links or have no starts."""
    project, faults = plan.project, Faults(plan)
    sizes = {
        "unfinished activity": len(faults.unfinished),
        "started activity": len(faults.started),
        "link": len(faults.links),
    }
    applies = {
        "broken_links": plan.schedule is not None,
        "planned_in_the_past": plan.schedule is not None and project.status_date is not None,
    }
    unit = "working days" if project.counts_days else f"{project.period}s"
    findings = [
        Finding(
            rule,
            rule.why.format(unit=unit),
            tuple(_fault(project, *found) for found in getattr(faults, rule.key)()),
            sizes[rule.among],
        )
        for rule in RULES
        if sizes[rule.among] and applies.get(rule.key, True)
    ]
    findings.sort(key=lambda finding: _ORDER.index(finding.verdict))
    return LogicCheck(tuple(findings), tuple(plan.notes))


def _fault(project: Project, subject: Activity | Link, detail: str) -> Fault:
    if isinstance(subject, Link):
        fault = _fault(project, project.activity(subject.successor), detail)
        return fault._replace(predecessor=subject.predecessor)
    return Fault(subject.id, subject.name if is_named(subject) else "", subject.group, detail)

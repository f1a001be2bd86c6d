"""Summary tasks become groups, and what was said of them is said of the work within."""

import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from fractions import Fraction

from robust_core.formats.drafts.draft import Constraint, Draft, Relation, Span, Task
from robust_core.formats.drafts.timing import Timing
from robust_core.formats.size_limits import MOST_LEVELS, check_limit, check_size
from robust_core.model import LinkType
from robust_core.model.checks import text
from robust_core.model.outline import SEPARATOR

_PASSED_DOWN = (Constraint.START_FROM, Constraint.LATEST)
_MOST_PAIRS = 200
"""Above this, a link between two summaries runs through a milestone and not between all pairs."""


class Groups:
    """Paths for summaries, such that no name splits one in two or merges two into one."""

    def __init__(self) -> None:
        self._paths: dict[Hashable, str] = {}
        self._taken: set[str] = set()
        self._repeats: defaultdict[str, int] = defaultdict(lambda: 1)

    def path(self, summary: Hashable, name: str, above: str) -> str:
        if summary not in self._paths:
            name = text(name, "name", "summary") or "Unnamed"
            if SEPARATOR in f" {name} ":
                name = re.sub(r" */ *", "/", name).replace("/", "∕", name == "/")
            path = plain = f"{above}{SEPARATOR}{name}" if above else name
            while path in self._taken:
                self._repeats[plain] += 1
                path = f"{plain} ({self._repeats[plain]})"
            self._taken.add(path)
            self._paths[summary] = path
        return self._paths[summary]


def nest(tasks: Iterable[tuple[Task, int]]) -> None:
    """Give each task the nearest one above it on a lower level as its parent."""
    above: list[tuple[Task, int]] = []
    for task, level in tasks:
        while above and above[-1][1] >= level:
            above.pop()
        task.parent = above[-1][0] if above else None
        above.append((task, level))


def ancestors(task: Task) -> list[Task]:
    """From its parent upwards."""
    found: list[Task] = []
    while (parent := (found[-1] if found else task).parent) is not None:
        found.append(parent)
        check_limit(len(found), MOST_LEVELS, "outline levels", task.place)
    return found


def flatten(draft: Draft) -> dict[Task, list[Task]]:
    """Keep only the tasks that are work, and return each summary's."""
    parents = {task.parent for task in draft.tasks}
    summaries = [task for task in draft.tasks if task.is_summary or task in parents]
    members: dict[Task, list[Task]] = {summary: [] for summary in summaries}
    draft.tasks = [task for task in draft.tasks if task not in members]
    paths = {task: ancestors(task) for task in draft.tasks}
    tops = {path[-1] if path else None for path in paths.values()}
    groups = Groups()
    for task, path in paths.items():
        for summary in path:
            members[summary].append(task)
            task.constraints += [c for c in summary.constraints if c[0] is Constraint.START_FROM]
        # A summary of everything may only repeat the project's name.
        is_title = len(tops) == 1 and path and path[-1].name.casefold() == draft.name.casefold()
        group = ""
        for summary in reversed(path[:-1] if is_title else path):
            group = groups.path(summary, summary.name or summary.id, group)
        task.group = group or task.group
    for summary in summaries:
        for resource in summary.demands:
            draft.report.add("Assignments on summaries are left out", f"{resource} on {summary}")
        if any(kind not in _PASSED_DOWN for kind, _ in summary.constraints):
            heading = "Constraints on summaries are left out, but for earliest starts and deadlines"
            draft.report.add(heading, summary)
        if not members[summary]:
            draft.report.add("Summaries with no work in them are left out", summary, routine=True)
    return members


def pass_links_down(draft: Draft, members: dict[Task, list[Task]], timing: Timing) -> None:
    """Replace each link and deadline of a summary by ones on the work that opens or closes it."""
    relations = draft.relations
    draft.relations = [r for r in relations if not members.keys() & {r.predecessor, r.successor}]
    before: defaultdict[Task, set[Task]] = defaultdict(set)
    after: defaultdict[Task, set[Task]] = defaultdict(set)
    for relation in draft.relations:
        if relation.type is LinkType.FS and relation.lag.days >= 0 and relation.share >= 0:
            before[relation.successor].add(relation.predecessor)
            after[relation.predecessor].add(relation.successor)
    known: dict[tuple[Task, bool], list[Task]] = {}

    def edge(task: Task, finish: bool) -> list[Task]:
        if (task, finish) not in known:
            work = members.get(task, [task])
            inside, beyond = set(work), after if finish else before
            known[task, finish] = [t for t in work if beyond[t].isdisjoint(inside)] or work
        return known[task, finish]

    for summary in members:
        limits = [moment for kind, moment in summary.constraints if kind is Constraint.LATEST]
        for moment in (*limits, summary.deadline):
            for task in edge(summary, True) if moment is not None else ():
                task.constraints.append((Constraint.LATEST, moment))
    for relation in relations:
        first, second, kind = relation[:3]
        if first not in members and second not in members:
            continue
        sources, targets = edge(first, kind.from_finish), edge(second, kind.to_finish)
        if not sources or not targets:
            draft.leave_out_link("Links on summaries with no work in them are left out", relation)
            continue
        if first in ancestors(second) or second in ancestors(first) or first is second:
            draft.leave_out_link("Links between a summary and its own work are left out", relation)
            continue
        # A summary starts with any one of its activities and cannot finish before one of them.
        heading = exact = "Links on summaries now join the activities that open or close them"
        if not kind.from_finish and len(sources) > 1:
            sources = [min(sources, key=lambda task: timing.starts.get(task, 0))]
            heading = "Links from a summary's start or to its finish now join one activity in it"
        if kind.to_finish and len(targets) > 1:
            targets = [max(reversed(targets), key=timing.finish)]
            heading = "Links from a summary's start or to its finish now join one activity in it"
        draft.report.add(heading, relation, routine=heading == exact)
        if relation.share and first in members:
            length = timing.length(members[first], first)
            relation = relation._replace(lag=Span(relation.share * length), share=Fraction(0))
        if min(len(sources), len(targets)) > 1 and len(sources) * len(targets) > _MOST_PAIRS:
            sources = known[first, True] = [_closing_milestone(draft, first, sources, timing)]
        draft.relations += [
            relation._replace(predecessor=source, successor=target)
            for source in sources
            for target in targets
        ]
        check_size(0, links=len(draft.relations))


def _closing_milestone(draft: Draft, summary: Task, last: list[Task], timing: Timing) -> Task:
    name = f"{summary.name or summary.id} complete"
    milestone = Task(f"{summary.id} end", name, summary.place, group=last[-1].group)
    timing.durations[milestone] = Fraction(0)
    draft.tasks.append(milestone)
    draft.relations += [Relation(task, milestone) for task in last]
    draft.report.add("Milestones are added to close large summaries", milestone, routine=True)
    return milestone

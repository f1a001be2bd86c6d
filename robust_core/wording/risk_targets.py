"""The work that a risk hits, as a planner names it: by id, by group or by resource."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from robust_core.errors import InputError, listing
from robust_core.model import NamedRisk, Project
from robust_core.model.named_risks import EVERYTHING, TARGETS, Target
from robust_core.model.outline import path_of
from robust_core.model.register import known_groups

_PREFIXES: dict[str, Target] = {"group": "groups", "resource": "resources"}
_ALL = ("all", "*", "everything", "project", "whole project", "all activities", "all tasks")


class Names:
    """Finds the work that a cell names. Make one for a whole table."""

    def __init__(self, project: Project) -> None:
        self.project = project

    @cached_property
    def _spellings(self) -> list[tuple[Target, dict[str, list[str]]]]:
        """From the surest way to name something to the loosest."""
        project, groups = self.project, sorted(known_groups(self.project) - {EVERYTHING})
        exact: list[tuple[Target, Sequence[str]]] = [
            ("activities", [*project.index]),
            ("groups", groups),
            ("resources", [*project.resource_index]),
        ]
        pairs: list[tuple[Target, list[tuple[str, str]]]] = [
            *((kind, [(name, name) for name in names]) for kind, names in exact),
            *((kind, [(_folded(name), name) for name in names]) for kind, names in exact),
            ("groups", [(_folded(path_of(group)[-1]), group) for group in groups]),
            ("activities", [(_folded(a.name), a.id) for a in project.activities if a.name]),
        ]
        spellings = []
        for kind, spelled in pairs:
            table: dict[str, list[str]] = {}
            for spelling, name in spelled:
                table.setdefault(spelling, []).append(name)
            spellings.append((kind, table))
        return spellings

    def read(self, cell: str, only: Target | None = None) -> Iterator[tuple[Target, str]]:
        """Semicolons separate names, and so do commas or spaces within what is not a name."""
        parts = re.split(r"[;\n]", cell)
        while parts:
            # A group or a resource may have semicolons in its name.
            sizes = range(min(len(parts), 4), 0, -1)
            size = next((n for n in sizes if self._find(";".join(parts[:n]), only)), 1)
            yield from self._split(";".join(parts[:size]).strip(), only)
            del parts[:size]

    def _split(self, text: str, only: Target | None) -> Iterator[tuple[Target, str]]:
        if found := self._find(text, only):
            yield found
        elif "," in text:
            for part in text.split(","):
                yield from self._split(part.strip(), only)
        elif text:
            words = [self._find(word, only) for word in text.split()]
            if not all(words):
                missing = text.split()[words.index(None)] if words[0] else text
                kind = {"groups": "group", "resources": "resource"}.get(only or "")
                what = kind or "activity, group or resource"
                remedy = "Correct it; several are separated by semicolons, and all is the project"
                raise InputError("", f"the project has no {what} {missing[:60]!r}", remedy)
            yield from filter(None, words)

    def _find(self, text: str, only: Target | None) -> tuple[Target, str] | None:
        text = text.strip()
        if only is None and text in self.project.index:
            return "activities", text
        prefix, colon, rest = text.partition(":")
        if colon and _folded(prefix) in _PREFIXES:
            only, text = _PREFIXES[_folded(prefix)], rest.strip()
        for number, (kind, table) in enumerate(self._spellings):
            names = table.get(text if number < len(TARGETS) else _folded(text), [])
            if names and only in (None, kind):
                if len(names) > 1:
                    remedy = "Give the activity's id, or the group's whole path"
                    raise InputError("", f"{text!r} may mean {listing(names)}", remedy)
                if kind == "groups" and only is None and text in self.project.resource_index:
                    remedy = f"Write group: {text} or resource: {text}"
                    raise InputError("", f"{text!r} is both a group and a resource", remedy)
                return kind, names[0]
        return ("groups", EVERYTHING) if _folded(text) in _ALL and only != "resources" else None


def targets_text(risk: NamedRisk) -> str:
    """`W1; W2; group: Deck; resource: Crane`."""
    groups = (f"group: {group}" if group else "whole project" for group in risk.groups)
    return "; ".join((*risk.activities, *groups, *(f"resource: {id}" for id in risk.resources)))


def _folded(text: str) -> str:
    return " ".join(text.casefold().split())

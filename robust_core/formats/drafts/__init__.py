"""Plans from other tools. A reader fills a `Draft`, and `assemble` fits it to the model."""

from robust_core.formats.drafts.assembly import assemble
from robust_core.formats.drafts.clock import Clock
from robust_core.formats.drafts.draft import Constraint, Draft, Progress, Relation, Span, Task

__all__ = ["Clock", "Constraint", "Draft", "Progress", "Relation", "Span", "Task", "assemble"]

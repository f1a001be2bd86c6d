"""The saved document, with the figures that other programs read from it."""

from robust_core.formats.document import encode, to_document
from robust_core.model import Plan


def write_document(plan: Plan, name: str) -> bytes:
    """The document, with the measures of an allocated plan for other programs to read."""
    document = to_document(plan)
    if plan.allocation is not None:
        from robust_core.planning import metrics

        document["metrics"] = metrics(plan)
    return encode(document)

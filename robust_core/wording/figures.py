"""Figures as the terminal, the window and the reports word them."""


def cost_text(cost: float) -> str:
    return f"{cost:,.0f}" if abs(cost) >= 1000 else f"{cost:.1f}"


def chance_text(chance: float) -> str:
    """A percentage that shows 0 or 100 only if no run, or every run, had the outcome."""
    if 0 < chance < 0.005:
        return "<1%"
    return ">99%" if 0.995 <= chance < 1 else f"{chance:.0%}"


def counted(count: float, noun: str) -> str:
    """`3 days`, `1 activity`."""
    if count != 1:
        noun = f"{noun[:-1]}ies" if noun.endswith(("ty", "ry")) else f"{noun}s"
    return f"{count:,} {noun}"


def number_text(value: float | None) -> str:
    """In a form that reads back as the same number."""
    return "" if value is None else repr(value).removesuffix(".0")

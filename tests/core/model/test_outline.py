from robust_core import Activity, Project
from robust_core.model.outline import Summary, outline_rows

GROUPS = ("Site / Piles", "Deck", "Site", "", "Site / Piles")
PROJECT = Project([Activity(f"A{n}", 1, group=group) for n, group in enumerate(GROUPS)])


def test_a_summary_gathers_its_members_wherever_they_are_listed():
    site, piles = Summary("Site", "Site", 0, [0, 2, 4]), Summary("Site / Piles", "Piles", 1, [0, 4])
    assert outline_rows(PROJECT) == [site, piles, 0, 4, 2, Summary("Deck", "Deck", 0, [1]), 1, 3]


def test_rows_follow_the_choice_the_order_and_what_is_collapsed():
    rows = outline_rows(PROJECT, [3, 4, 2], collapsed={"Site / Piles"})
    assert [getattr(row, "members", row) for row in rows] == [3, [4, 2], [4], 2]

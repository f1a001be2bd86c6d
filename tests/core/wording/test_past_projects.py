import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from robust_core import InputError, Project
from robust_core.wording.past_projects import parse_past_projects, past_projects_text


@pytest.mark.parametrize(
    "text",
    [
        "100\t120\n8\t10.5",
        "100,120\r\n\r\n8, 10.5\r\n,\r\n",
        "100 120\n8,0 10,5",
        "Geplant;Ist\n100;120\n8;10,5",
        "Project\tPlanned\tReal\nDepot 2\t100 days\t120 days\nQuay\t8mo\t10.5mo\t",
        '"Depot, north",100,120\nQuay wall 8 weeks 10.5 weeks',
        "Actual\tPlanned\n120\t100\n10.5\t8",
    ],
)
def test_two_columns_are_read_however_they_are_parted(text):
    assert parse_past_projects(text) == ((100, 120), (8, 10.5))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("100", "two lengths"),
        ("Depot\t100\t", "two lengths"),
        ("100\tongoing", "'ongoing' is not a length"),
        ("2024-01-05\t2024-03-01", "is not a length"),
        ("1\t100\t120", "3 numbers"),
        ("0\t5", "not above 0"),
        ("5\t-5", "not above 0"),
        ("12w\t70d", "different units"),
        ("12\t365", "more than 10 times"),
    ],
)
@pytest.mark.parametrize("above", ["", "5\t6"])
def test_a_bad_line_is_named(above, line, message):
    with pytest.raises(InputError, match=f"line 2: .*{message}"):
        parse_past_projects(f"{above}\n{line}")


def test_what_is_shown_reads_back():
    pairs = ((100.0, 120.25), (1234567.0, 2000000.0), (0.5, 1.125))
    assert parse_past_projects(past_projects_text(pairs)) == pairs


@given(st.text('0123456789 \t\n,;."-dw\0x', max_size=20))
def test_any_text_is_refused_or_fits_a_project(text):
    pairs = ()
    with contextlib.suppress(InputError):
        pairs = parse_past_projects(text)
    assert Project((), past_projects=pairs).past_projects == pairs

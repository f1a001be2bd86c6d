import psplib
import pytest

from robust_core import InputError, load


@pytest.mark.parametrize(("name", "format"), [("shed.sm", "psplib"), ("shed.rcp", "patterson")])
def test_agrees_with_the_psplib_package(samples, name, format):
    project = load(samples / name).project
    oracle = psplib.parse(samples / name, format)
    real = list(enumerate(oracle.activities, 1))[1:-1]
    assert project.arrays.capacities.tolist() == [r.capacity for r in oracle.resources]
    assert project.arrays.durations.tolist() == [job.modes[0].duration for _, job in real]
    assert project.arrays.demands.tolist() == [job.modes[0].demands for _, job in real]
    assert {(link.predecessor, link.successor) for link in project.links} == {
        (str(number), str(successor + 1))
        for number, job in real
        for successor in job.successors
        if successor + 1 < len(oracle.activities)
    }


def test_weights_follow_the_seed_and_not_the_format(samples):
    def weights(name, seed):
        return load(samples / name, seed=seed).project.arrays.weights.tolist()

    assert weights("shed.sm", 1) == weights("shed.rcp", 1) != weights("shed.sm", 2)
    assert load(samples / "shed.sm").project.finish_weight == 38


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("shed.sm", "   3        1  ", "   3        3  ", "line 21: job 3 has 3 modes, and multi"),
        ("shed.sm", ":  0   N", ":  2   N", "line 10: the project has non-renewable"),
        ("shed.sm", "1           7", "1           2", "cycle: 2 → 4 → 6 → 2"),
        ("shed.sm", "1           7", "1           9", "line 24: job 6 has the successor 9"),
        ("shed.sm", "   4        1  ", "   3        1  ", "line 22: this is not job 4"),
        ("shed.sm", "3   12", "3   15", "line 33, activity 4: it needs 15 of R2"),
        ("shed.sm", "1     5  ", "1    -5  ", "line 33, activity 4: the duration -5 is negative"),
        ("shed.sm", "6   14", "6  -14", "line 40, resource R2: the capacity -14 is negative"),
        ("shed.rcp", "2 6 2 1 7", "2 6 2 1 2", "cycle: 2 → 4 → 6 → 2"),
        ("shed.rcp", "2 6 2 1 7", "2 6 2 1 8", "line 8: job 6 has the successor 8"),
        ("shed.rcp", "2 6 2 1 7", "2 7 2 1 7", "line 8, activity 6: it needs 7 of R1"),
        ("shed.rcp", "2 6 2 1 7", "-2 6 2 1 7", "line 8, activity 6: the duration -2 is negative"),
        ("shed.rcp", "2 6 2 1 7", "2 six 2 1 7", "line 8: 'six' is not a whole number"),
        ("shed.rcp", "7 2\n", "6 2\n", "line 9: there is more after the 6 jobs"),
        ("shed.rcp", "7 2\n", "70000 2\n", "limit of 50,000 activities"),
    ],
)
def test_names_the_fault(samples, refusal, name, old, new, expected):
    text = (samples / name).read_text()
    assert old in text
    assert expected in refusal(text.replace(old, new), name)


@pytest.mark.parametrize("name", ["shed.sm", "shed.rcp"])
def test_a_truncated_file_is_never_another_project(samples, read, name):
    text = (samples / name).read_text()
    whole, refused = read(text, name), 0
    for length in range(len(text) - 1, 0, -1 if len(text) < 200 else -3):
        try:
            assert read(text[:length], name) == whole
        except InputError:
            refused += 1
    assert refused >= 80

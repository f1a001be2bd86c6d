"""Patterson's `.rcp` format, which RanGen also writes: whole numbers, however they are laid out."""

from robust_core.errors import InputError
from robust_core.formats.benchmarks.numbered_jobs import (
    Job,
    benchmark_plan,
    numbered_resources,
    whole_number,
)
from robust_core.formats.files import Source
from robust_core.formats.size_limits import check_size
from robust_core.model import Plan


def read_patterson(source: Source) -> Plan:
    lines = enumerate(source.text().split("\n"), 1)
    words = ((word, number) for number, line in lines for word in line.split())
    line = 1

    def take(what: str) -> int:
        nonlocal line
        word, line = next(words, ("", line))
        if not word:
            cause = f"the file ends before {what}, so it is cut short"
            raise InputError(f"line {line}", cause, "Get a whole copy")
        return whole_number(word, line)

    def take_count(what: str) -> int:
        if (count := take(what)) < 0:
            raise InputError(f"line {line}", f"{what} is negative", "Correct it")
        return count

    job_count = take_count("the number of jobs")
    resources = range(take_count("the number of resources"))
    check_size(job_count - 2, len(resources))
    pool = numbered_resources([take("the capacities") for _ in resources], line)
    jobs = []
    for number in range(1, job_count + 1):
        duration = take(f"job {number} of {job_count}")
        begins = line
        demands = [take(f"the demands of job {number}") for _ in resources]
        count = take_count(f"the number of successors of job {number}")
        successors = [take(f"the successors of job {number}") for _ in range(count)]
        jobs.append(Job(duration, demands, successors, begins, line))
    for _, line in words:
        cause = f"there is more after the {job_count} jobs that the first line announces"
        raise InputError(f"line {line}", cause, "Correct the number of jobs, or remove the rest")
    return benchmark_plan(source, jobs, pool)

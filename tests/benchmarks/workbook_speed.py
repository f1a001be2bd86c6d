"""How long a large workbook takes to load, against what openpyxl needs to read its cells.

python tests/benchmarks/workbook_speed.py [ROWS]
"""

import datetime
import random
import sys
import tempfile
import time
from pathlib import Path

import openpyxl

from robust_core import Calendar, load

MOST = 3
HEADER = ["ID", "Task Name", "Outline Level", "Duration", "Start", "Finish", "Predecessors"]


def write(path, size):
    """As MS Project exports it: summaries, dates, typed links, resources and progress."""
    rng, calendar = random.Random(1), Calendar(datetime.date(2027, 1, 4))
    book = openpyxl.Workbook()
    sheet = book.active
    sheet.append([*HEADER, "Resource Names", "% Complete"])
    finishes = {}
    for id in range(1, size + 1):
        if id % 50 == 1:
            sheet.append([id, f"Area {id}", 1])
            continue
        before = {n for _ in range(2) if (n := id - rng.randint(1, 300)) in finishes}
        lags = {n: rng.choice((0, 0, 0, 2)) for n in before}
        start, days = max((finishes[n] + lags[n] for n in before), default=0), rng.randint(1, 10)
        finishes[id] = start + days
        links = ",".join(f"{n}FS+{lag} days" if lag else str(n) for n, lag in lags.items())
        dates = calendar.date_of(start), calendar.date_of(start + days - 1)
        crew = f"Crew {rng.randrange(20)}[{rng.choice((100, 200))}%]"
        done = 100 * (finishes[id] <= 20)
        sheet.append([id, f"Task {id}", 2, f"{days} days", *dates, links, crew, done])
    book.save(path)


def read_cells(path):
    book = openpyxl.load_workbook(path, read_only=True, data_only=True)
    return [list(sheet.iter_rows(values_only=True)) for sheet in book]


def seconds(function, path):
    begun = time.process_time()
    function(path)
    return time.process_time() - begun


def main():
    size = int(sys.argv[1]) if sys.argv[1:] else 25_000
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "plan.xlsx")
        write(path, size)
        rounds = [(seconds(read_cells, path), seconds(load, path)) for _ in range(3)]
    cells, whole = map(min, zip(*rounds, strict=True))
    print(f"{size:,} rows: openpyxl {cells:.2f} s, load {whole:.2f} s, {whole / cells:.2f} times")
    sys.exit(whole > MOST * cells)


if __name__ == "__main__":
    main()

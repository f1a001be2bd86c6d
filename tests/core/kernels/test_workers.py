import os
import subprocess
import sys
import time
from contextlib import closing

from filelock import FileLock

from robust_core.kernels.workers import Workers


def test_a_worker_outlives_a_failure_and_is_replaced_if_it_dies():
    with closing(Workers(1)) as workers:
        calls = (int, "x"), (print, "noise"), (os._exit, 1), (lambda: None,), (int, "1")
        failed, noisy, died, unsent, fine = (workers.submit(call).result() for call in calls)
    assert "ValueError" in failed and "process failed" in died and "process failed" in unsent
    assert noisy is None and fine is None


def test_closing_ends_the_work_under_way_and_refuses_more():
    workers = Workers(1)
    workers.submit((int,)).result()
    futures = [workers.submit((time.sleep, 600)) for _ in range(2)]
    workers.close()
    assert all(future.result(0) for future in (*futures, workers.submit((int,))))


def test_workers_never_rerun_a_script_and_end_when_it_is_killed(tmp_path):
    lock, script = tmp_path / "held", tmp_path / "unguarded.py"
    hold = f"import builtins, filelock; builtins.x = filelock.FileLock({str(lock)!r}); x.acquire()"
    script.write_text(f"""
import time
from robust_core.kernels.workers import Workers
open({str(tmp_path / "runs")!r}, "a").write("run")
workers = Workers(1)
failure = workers.submit((exec, {hold!r})).result()
busy = workers.submit((time.sleep, 600))
print(failure, flush=True)
busy.result()
""")
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE, text=True) as caller:
        failure = caller.stdout.readline()
        caller.kill()
    assert failure == "None\n"
    with FileLock(lock, timeout=60):
        assert (tmp_path / "runs").read_text() == "run"

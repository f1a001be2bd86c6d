"""Compile the kernels of a stand-alone build into FOLDER, for each level of processor.

python packaging/ship_kernels.py FOLDER
"""

import shutil
import sys
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from llvmlite.binding import get_host_cpu_features

from robust_core.kernels.disk_cache import kernels_in
from robust_core.kernels.dispatchers import compile_kernel
from robust_core.kernels.processors import best_level, levels, settings_for
from robust_core.kernels.workers import Workers
from robust_core.precompiling import compile_all, worker_count


def require_success(failures: Iterable[str | None]) -> None:
    for failure in filter(None, failures):
        sys.exit(f"A kernel did not compile: {failure}")


def main(target: Path, work: Path) -> None:
    """Only running the methods tells their kernels' types, but other levels may not run here."""
    own = best_level(get_host_cpu_features() if len(levels()) > 1 else {})
    if own is None:
        sys.exit("This processor is below every level; build on a newer one.")
    settings = {n: settings_for(n) | {"NUMBA_CACHE_DIR": str(work / n)} for n in levels()}
    require_success(failure for _, failure in compile_all(settings[own]))
    kernels = kernels_in(work / own / "steadyplan-kernels")
    shutil.rmtree(target, ignore_errors=True)
    for level in levels():
        print(f"Compiling {len(kernels)} kernels for {level}", flush=True)
        with closing(Workers(worker_count(), settings[level])) as workers:
            compiled = [workers.submit((compile_kernel, *kernel)) for kernel in kernels]
            require_success(future.result() for future in compiled)
        locks = shutil.ignore_patterns("*-lock")
        shutil.copytree(work / level / "steadyplan-kernels", target / level, ignore=locks)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]), Path(scratch))

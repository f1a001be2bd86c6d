"""Where the frozen executables begin."""

import multiprocessing
import sys

if __name__ == "__main__":
    # A worker of `bench` is this executable started again, and must not reach the command line.
    multiprocessing.freeze_support()

    from robust_core.kernels import workers

    if sys.argv[1:] == [workers.FROZEN_ARGUMENT]:
        workers.serve()

    from steadyplan.cli import main

    main()

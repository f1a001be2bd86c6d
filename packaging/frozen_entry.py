"""Where the frozen executables begin."""

import multiprocessing

if __name__ == "__main__":
    # A worker of `bench` is this executable started again, and must not reach the command line.
    multiprocessing.freeze_support()

    from steadyplan.cli import main

    main()

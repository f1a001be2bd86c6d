"""`python -m steadyplan`."""

from steadyplan.cli import main

if __name__ == "__main__":
    main()

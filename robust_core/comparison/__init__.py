"""Plans side by side: one row a plan, one column a measure, all on the same scenarios.

Nothing here loads the compiler; `robust_core.comparison.running`, which makes the rows, does.
"""

from robust_core.comparison.columns import COLUMNS, FIRST_VIEW, Better, Column
from robust_core.comparison.rows import Row, Standing, standings

__all__ = ["COLUMNS", "FIRST_VIEW", "Better", "Column", "Row", "Standing", "standings"]

"""Tables as people really save them: CSV, TSV and xlsx."""

from optim_core.tables.grid import TableError
from optim_core.tables.table import Table, read_table

__all__ = ["Table", "TableError", "read_table"]

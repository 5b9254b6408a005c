"""Tables of numbers as users bring them: typed, written by a program, or saved from a spreadsheet."""

from rely.deck.data_files.layout import read_table
from rely.deck.data_files.table import DataTable

__all__ = ["DataTable", "read_table"]

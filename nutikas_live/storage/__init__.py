"""One SQLite file: a single writer, a few readers, and numbered migrations."""

from nutikas_live.storage.connection import Tx, Unfinished
from nutikas_live.storage.database import Database
from nutikas_live.storage.faults import UnusableDatabase
from nutikas_live.storage.table import Table, json_list

__all__ = ["Database", "Table", "Tx", "Unfinished", "UnusableDatabase", "json_list"]

"""The plain statements for a table whose columns are the fields of a dataclass."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import fields
from operator import attrgetter
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import orjson

from nutikas_live.storage.connection import Tx

if TYPE_CHECKING:
    from _typeshed import DataclassInstance

Row = TypeVar("Row", bound="DataclassInstance")


def json_list(values: Iterable[object]) -> str:
    """The parameter of `json_each(?)`, by which a query takes any number of values."""
    return orjson.dumps(list(values)).decode()


class Table(Generic[Row]):
    """The dataclass's first field is the key. Conditions are SQL written in our source, never text from a user.

    `read_as` has the SQL that is read in place of some columns. `seldom_set` are columns whose default is the same in
    the table as in the dataclass. Binding a value takes time, so rows that have those defaults go in without them.
    """

    def __init__(
        self, name: str, row_type: type[Row], read_as: Mapping[str, str] | None = None, seldom_set: Sequence[str] = ()
    ) -> None:
        self.name = name
        self._row_type = row_type
        self._names = [field.name for field in fields(row_type)]
        self._key = self._names[0]
        self.columns = ", ".join((read_as or {}).get(column, f"{name}.{column}") for column in self._names)
        self._select = f"SELECT {self.columns} FROM {name}"
        self._seldom_set = attrgetter(*seldom_set) if seldom_set else None
        self._defaults = tuple(row_type.__dataclass_fields__[column].default for column in seldom_set)
        self._insert_all = self._inserting(self._names)
        self._insert_usual = self._inserting([column for column in self._names if column not in seldom_set])

    def _inserting(self, columns: list[str]) -> tuple[str, Callable[[Row], Any]]:
        sql = f"INSERT INTO {self.name} ({', '.join(columns)}) VALUES ({', '.join('?' * len(columns))})"
        return sql, attrgetter(*columns)

    def get(self, tx: Tx, key: object) -> Row | None:
        return tx.one(self._row_type, f"{self._select} WHERE {self._key} = ?", key)

    def require(self, tx: Tx, key: object) -> Row:
        """A row that a foreign key guarantees."""
        row = self.get(tx, key)
        if row is None:
            raise LookupError(f"{self.name} has lost a row")
        return row

    def first(self, tx: Tx, condition: str, *values: object) -> Row | None:
        return tx.one(self._row_type, f"{self._select} WHERE {condition} LIMIT 1", *values)

    def where(self, tx: Tx, condition: str, *values: object) -> list[Row]:
        return tx.all(self._row_type, f"{self._select} WHERE {condition}", *values)

    def among(self, tx: Tx, column: str, keys: Iterable[object], order: str = "") -> list[Row]:
        """The rows whose `column` is one of `keys`, in one query."""
        condition = f"{column} IN (SELECT value FROM json_each(?))" + (order and f" ORDER BY {order}")
        return self.where(tx, condition, json_list(keys))

    def by_key(self, tx: Tx, keys: Iterable[object]) -> dict[Any, Row]:
        return {getattr(row, self._key): row for row in self.among(tx, self._key, keys)}

    def count(self, tx: Tx, condition: str, *values: object) -> int:
        return int(tx.value(f"SELECT count(*) FROM {self.name} WHERE {condition}", *values))

    def insert(self, tx: Tx, *rows: Row) -> None:
        are_usual = self._seldom_set and all(map(self._defaults.__eq__, map(self._seldom_set, rows)))
        sql, values = self._insert_usual if are_usual else self._insert_all
        tx.run_many(sql, map(values, rows))

    def update(self, tx: Tx, *rows: Row, only: tuple[str, ...] = ()) -> None:
        """Writes the rows back; `only` spares the indexes of the other columns."""
        columns = only or self._names[1:]
        assignments = ", ".join(f"{column} = ?" for column in columns)
        sql = f"UPDATE {self.name} SET {assignments} WHERE {self._key} = ?"
        tx.run_many(sql, map(attrgetter(*columns, self._key), rows))

    def delete(self, tx: Tx, key: object) -> None:
        tx.run(f"DELETE FROM {self.name} WHERE {self._key} = ?", key)

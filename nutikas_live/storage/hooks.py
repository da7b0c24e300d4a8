"""Places in a transaction where a feature adds a step, although the code that runs the step does not import it."""

from collections.abc import Callable, Iterable
from typing import Concatenate, Generic, ParamSpec, TypeVar

from nutikas_live.storage.connection import Tx
from nutikas_live.storage.database import Database

P = ParamSpec("P")
T = TypeVar("T")
Item = TypeVar("Item")


class Hook(Generic[P, T]):
    """Each step takes the transaction and the arguments `P`, and returns a `T`."""

    def add(self, db: Database, step: Callable[Concatenate[Tx, P], T]) -> None:
        db.steps.setdefault(self, []).append(step)

    def __call__(self, tx: Tx, /, *args: P.args, **kwargs: P.kwargs) -> list[T]:
        return [step(tx, *args, **kwargs) for step in tx.steps.get(self, ())]

    def gather(self: "Hook[P, Iterable[Item]]", tx: Tx, /, *args: P.args, **kwargs: P.kwargs) -> list[Item]:
        """All that the steps list, as one list."""
        return [item for listed in self(tx, *args, **kwargs) for item in listed]

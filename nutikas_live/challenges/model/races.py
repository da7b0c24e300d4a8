"""A source contest, as much of it as a challenge needs."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Checkpoint:
    """It has no QR text, so none can become part of a goal."""

    id: str
    code: str
    points: int
    is_regular: bool


@dataclass(frozen=True, slots=True)
class Race:
    """The name and the checkpoints of one that is not public are only for those who may manage it."""

    id: str
    organisation_id: str
    name: str
    open_from: int
    open_to: int
    is_public: bool
    frozen: bool
    unlisted: bool = False
    first_day: str = ""
    checkpoints: tuple[Checkpoint, ...] = ()

    @property
    def public_name(self) -> str:
        """A challenge is public, so it names an unlisted race only by its day."""
        return self.first_day if self.unlisted else self.name

    @property
    def goal_ids(self) -> set[str]:
        """A goal's id is a checkpoint's id or its printed code."""
        return {name for checkpoint in self.checkpoints for name in (checkpoint.id, checkpoint.code)}

"""A contest, its classes, its checkpoints and its audit trail."""

from dataclasses import dataclass
from datetime import date
from enum import IntEnum

import orjson

from nutikas_live.core.geography import Place
from nutikas_live.core.validation import local
from nutikas_live.rogaine.limits import GPS_RADIUS, TRASH_DAYS
from nutikas_live.rogaine.model.class_rules import Rules, parse_rules
from nutikas_live.rogaine.model.people import Ages, Detail


class Kind(IntEnum):
    """1 regular, 2 finish, 3 start, 4 no score."""

    REGULAR = 1
    FINISH = 2
    START = 3
    NO_SCORE = 4


# The kinds of checkpoint that stand for a time and not for points.
TIMED = (Kind.START, Kind.FINISH)


@dataclass(slots=True)
class Contest:
    id: str
    organisation_id: str
    name: str
    visible_from: int
    open_from: int
    open_to: int
    bonus_start: int | None = None
    bonus_end: int | None = None
    bonus_per_marking: int = 0
    time_zone: str = "UTC"
    self_registration: bool = True
    server_clock: bool = False
    reveal_at: int | None = None
    was_revealed: bool = False
    freeze_at: int | None = None
    freeze_from: int | None = None
    frozen_revision: int | None = None
    frozen_closed: bool = False
    revision: int = 0
    structure_revision: int = 0
    header_revision: int = 0
    notice_revision: int = 0
    skipped_from: int = 0
    skipped_to: int = 0
    deleted_at: int | None = None
    public_entries: bool = False
    uses_cards: bool = False
    map_id: str | None = None
    gps_punching: bool = False
    gps_radius: int = GPS_RADIUS
    tracking_delay: int | None = None
    track_revision: int = 0
    # Set from a restore until an organiser has checked the contest: the time after which changes may have been lost.
    restored_from: int | None = None
    # Set while a large correction is under way: the last revision that was shown before it.
    settled_revision: int | None = None
    # The last change of structure that did more than move points among the latest markings.
    reshaped_revision: int = 0
    entries_close: int | None = None
    entry_asks_json: str = "[]"
    terms_id: str | None = None
    ages_json: str = "{}"
    unlisted: bool = False
    show_names: bool = True

    @property
    def entry_asks(self) -> list[Detail]:
        return list(orjson.loads(self.entry_asks_json))

    @property
    def ages(self) -> Ages:
        return Ages(**orjson.loads(self.ages_json))

    @property
    def first_day(self) -> date:
        """The day of the opening, in its own zone."""
        return local(self.open_from, self.time_zone).date()

    def takes_entries(self, now: int) -> bool:
        """From teams themselves."""
        return bool(self.self_registration) and (self.entries_close is None or now < self.entries_close)

    @property
    def is_being_corrected(self) -> bool:
        return self.settled_revision is not None

    @property
    def uses_maps(self) -> bool:
        return self.map_id is not None or bool(self.gps_punching) or self.tracking_delay is not None

    @property
    def gone_at(self) -> int | None:
        """When a deleted contest can no longer be brought back."""
        return None if self.deleted_at is None else self.deleted_at + TRASH_DAYS * 86400

    def is_visible(self, now: int) -> bool:
        return self.visible_from <= now and self.deleted_at is None

    @property
    def bonus_period(self) -> range:
        """Its seconds, both ends included. With an end missing there is none."""
        if self.bonus_start is None or self.bonus_end is None:
            return range(0)
        return range(self.bonus_start, self.bonus_end + 1)

    @property
    def window(self) -> range:
        """The seconds in which it is open."""
        return range(self.open_from, self.open_to)

    def is_open(self, now: int) -> bool:
        return self.open_from <= now < self.open_to

    def is_closed(self, now: int) -> bool:
        return self.open_to <= now

    def is_frozen(self, now: int) -> bool:
        return self.frozen_revision is not None or (self.freeze_from is not None and self.freeze_from <= now)

    def is_copy_due(self, now: int) -> bool:
        """Whether the next change has to begin by copying the standings for the public."""
        return self.frozen_revision is None and self.is_frozen(now)

    def reveals_routes(self, now: int) -> bool:
        """Whether the public may see who went where, and with that the QR texts that were typed."""
        is_due = self.is_closed(now) and (self.reveal_at is None or self.reveal_at <= now)
        return is_due and not self.is_frozen(now) and self.restored_from is None

    def keeps_secrets(self, now: int) -> bool:
        return not (self.is_visible(now) and self.reveals_routes(now))

    @property
    def public_tracking_delay(self) -> int | None:
        """How many seconds late the public sees live positions. None while it sees none."""
        return self.tracking_delay if self.restored_from is None else None

    def has_revealed(self, now: int) -> bool:
        """Whether routes are public or once were, as between the close and a later freeze.

        A restore does not change this, since the server that was lost may have shown them.
        """
        last_open_to_view = now if self.freeze_from is None else min(now, self.freeze_from - 1)
        return bool(self.was_revealed) or max(self.open_to, self.reveal_at or self.open_to) <= last_open_to_view


@dataclass(slots=True)
class ContestClass:
    id: str
    contest_id: str
    name: str
    order_nr: int
    duration: int
    max_duration: int | None
    over_duration_unit: int
    over_duration_penalty: int
    rules_json: str = "{}"
    podium_from: int | None = None
    podium_revision: int = 0

    @property
    def rules(self) -> Rules:
        return parse_rules(self.rules_json)

    def podium_decided(self, now: int) -> bool:
        return self.podium_from is not None and self.podium_from <= now


@dataclass(slots=True)
class Checkpoint:
    id: str
    contest_id: str
    cpid: str
    code: str
    kind: int
    score: int
    lat: str | None = None
    lon: str | None = None
    at_base: bool = False

    @property
    def is_base(self) -> bool:
        """Whether a visit here says that the team has come to the base. A start or a finish says something else."""
        return bool(self.at_base) and self.kind not in TIMED

    @property
    def place(self) -> Place | None:
        return (float(self.lat), float(self.lon)) if self.lat and self.lon else None


@dataclass(slots=True)
class AuditEntry:
    id: str
    contest_id: str
    team_id: str | None
    user_id: str | None
    at: int
    action: str
    before_json: str
    after_json: str
    reason: str | None

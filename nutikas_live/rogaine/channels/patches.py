"""Turns a snapshot into a patch, which holds only what differs from the frames before it."""

import orjson

from nutikas_live.live import Frame
from nutikas_live.rogaine.channels.replica import ContestReplica, Data
from nutikas_live.rogaine.limits import RECENT_MARKINGS


class ContestPatcher:
    def __init__(self) -> None:
        self._replica = ContestReplica()
        self._markings: list[Data] = []

    def follow(self, frame: Frame) -> Frame:
        message = orjson.loads(frame.payload)
        data = message["data"]
        if message["type"] == "patch":
            edited = self._take_edits(data["editedMarkings"])
            self._remember(data, snapshot=False)
            return Frame.of_patch(message["seq"], data | {"editedMarkings": edited})
        patch = self._patch(data) if frame.snapshot and self._replica.header else None
        self._remember(data, snapshot=frame.snapshot)
        if patch is None:
            return frame
        smaller = Frame.of_patch(message["seq"], patch)
        return smaller if len(smaller.payload) < len(frame.payload) else frame

    def _remember(self, data: Data, *, snapshot: bool) -> None:
        self._replica.apply(data, snapshot=snapshot)
        self._markings = (data["markings"] if snapshot else self._markings + data["markings"])[-RECENT_MARKINGS:]

    def _take_edits(self, markings: list[Data]) -> list[Data]:
        """The feed's own patch lists all the latest markings. Returns those that clients have, and that differ."""
        latest, before = {each["id"]: each for each in markings}, self._markings
        self._markings = [latest.get(each["id"], each) for each in before]
        return [new for new, old in zip(self._markings, before, strict=True) if new != old]

    def _patch(self, data: Data) -> Data | None:
        markings = _marking_changes(self._markings, data["markings"])
        if markings is None:
            return None
        header = {key: data[key] for key, known in self._replica.header.items() if data[key] != known}
        return header | _team_changes(self._replica.teams, data["teams"]) | markings


def _unranked(row: Data) -> Data:
    fields = {key: value for key, value in row.items() if key != "rank"}
    return fields | {"categories": [{"name": each["name"]} for each in row["categories"]]}


def _team_changes(known: dict[str, Data], rows: list[Data]) -> Data:
    changed = []
    for row in map(_unranked, rows):
        old = _unranked(known[row["id"]]) if row["id"] in known else {}
        if row != old:
            changed.append({"id": row["id"]} | {key: row[key] for key in row if key not in old or row[key] != old[key]})
    return {"teams": changed, "removedTeams": sorted(known.keys() - {row["id"] for row in rows})}


def _marking_changes(known: list[Data], markings: list[Data]) -> Data | None:
    """None if it cannot be told which of the `markings` are news.

    A deletion brings an older marking among the latest, and that one is left out.
    """
    before, after = ({each["id"]: each for each in listed} for listed in (known, markings))
    places = [place for place, each in enumerate(markings) if each["id"] in before]
    kept = markings[places[0] : places[-1] + 1] if places else []
    if [each["id"] for each in kept] != [key for key in before if key in after]:
        return None
    # A snapshot has more than the latest only when all that it has are news.
    if known and not kept and len(markings) <= RECENT_MARKINGS:
        return None
    new = markings[places[-1] + 1 :] if places else markings
    return {
        "markings": new,
        "editedMarkings": [each for each in kept if each != before[each["id"]]],
        "removedMarkings": [key for key in before if key not in after],
    }

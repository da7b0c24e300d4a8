"""Erasing a person from the lobbies of a contest. Their phone keeps its place, so that it can send its scans."""

from dataclasses import replace

import orjson

from nutikas_live.lobbies import contests, store
from nutikas_live.lobbies.contests import NEUTRAL, Erasure, Mentions, Named
from nutikas_live.lobbies.model import Lobby, Participant
from nutikas_live.lobbies.store import MESSAGES, PARTICIPANTS
from nutikas_live.storage import Tx


def names_without_a_team(tx: Tx, contest_id: str) -> list[Named]:
    """Of those who left before the start, still wait for it, or whose team was deleted."""
    everyone = (each for lobby in contests.lobbies_of(tx, contest_id) for each in store.everyone(tx, lobby.id))
    return [Named(each.name, None, each.id) for each in everyone if each.team_id is None]


def erase(tx: Tx, erasure: Erasure) -> None:
    for lobby in contests.lobbies_of(tx, erasure.contest_id):
        everyone = store.everyone(tx, lobby.id)
        keys = {each.name_key for each in everyone if _is_them(erasure, each)}
        # They may have left and joined again.
        own = [each for each in everyone if _is_them(erasure, each) or (each.name_key in keys and not each.has_place)]
        for each in own:
            # Names are unique in a lobby, and nobody can type this key to ask for the place.
            PARTICIPANTS.update(tx, replace(each, name=NEUTRAL, name_key=f" {each.id}"), only=("name", "name_key"))
            tx.run("DELETE FROM lobby_messages WHERE participant_id = ?", each.id)
            store.forget_claims(tx, each.id)
        mates = tuple(each.name for each in everyone if each not in own)
        _from_texts(tx, lobby, {each.id for each in own}, replace(erasure.mentions, mates=mates))


def _is_them(erasure: Erasure, participant: Participant) -> bool:
    if participant.team_id is None:
        return participant.id == erasure.named.key
    is_in_team = participant.team_id == erasure.team_id
    return is_in_team and (participant.user_team_id in erasure.phones or erasure.mentions.is_theirs(participant.name))


def _from_texts(tx: Tx, lobby: Lobby, own: set[str], mentions: Mentions) -> None:
    """In their own lobby a first name is enough to mean them, unless another there has it too."""
    without, reworded = mentions.from_own_text if own else mentions.from_any_text, {}
    for message in store.messages(tx, lobby.id):
        if (content := without(message.content)) != message.content:
            reworded[message.id] = message.content = content
            MESSAGES.update(tx, message, only=("content",))
    if not (own or reworded):
        return
    for event in store.events_after(tx, lobby.id, 0):
        frame = orjson.loads(event.payload)
        who, said = frame["data"].get("participant", {}), frame["data"].get("message", {})
        if who.get("id") in own:
            who["display_name"], said["content"] = NEUTRAL, NEUTRAL
        elif said.get("id") in reworded:
            said["content"] = reworded[said["id"]]
        else:
            continue
        sql = "UPDATE lobby_events SET payload = ? WHERE lobby_id = ? AND revision = ?"
        tx.run(sql, orjson.dumps(frame), lobby.id, event.revision)
    store.save_change(tx, lobby)

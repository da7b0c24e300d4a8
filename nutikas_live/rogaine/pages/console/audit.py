"""The audit trail in words: what was done, and each field that it changed."""

from dataclasses import dataclass
from typing import Any

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import validate
from nutikas_live.rogaine.actions import audit
from nutikas_live.rogaine.extensions import AUDIT_TITLES
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.shapes.organiser import AuditItem, PagedResponse
from nutikas_live.rogaine.shapes.requests import Paging
from nutikas_live.rogaine.store.teams import TEAMS
from nutikas_live.storage import Tx

ACTIONS = {
    "contest.create": N_("Contest created"),
    "contest.update": N_("Contest changed"),
    "contest.settings": N_("Settings changed"),
    "contest.delete": N_("Contest deleted"),
    "contest.restore": N_("Contest brought back"),
    "contest.restoreCheck": N_("Checked after a restore"),
    "contest.purge": N_("Private details removed"),
    "person.erase": N_("A person was erased"),
    "contest.map": N_("Map added"),
    "contest.mapDelete": N_("Map taken away"),
    "class.create": N_("Class added"),
    "class.update": N_("Class changed"),
    "class.rules": N_("Rules changed"),
    "class.delete": N_("Class deleted"),
    "checkpoint.create": N_("Checkpoint added"),
    "checkpoint.update": N_("Checkpoint changed"),
    "checkpoint.delete": N_("Checkpoint deleted"),
    "team.create": N_("Team added"),
    "team.update": N_("Team changed"),
    "team.delete": N_("Team deleted"),
    "team.status": N_("Status changed"),
    "team.categories": N_("Categories changed"),
    "team.people": N_("People changed"),
    "team.ownPeople": N_("The team changed its people"),
    "team.desk": N_("Note or payment changed"),
    "team.joinCode": N_("New join code"),
    "team.massStart": N_("Mass start"),
    "team.massStartMove": N_("Mass start moved"),
    "team.plannedStart": N_("Start planned"),
    "team.card": N_("Paper record"),
    "team.scanFile": N_("A phone's file of scans"),
    "team.back": N_("Confirmed back"),
    "team.atBase": N_("Marked as at the base"),
    "team.leftBase": N_("Marked as gone out again"),
    "team.baseUndone": N_("A mark about the base undone"),
    "team.rescore": N_("Rescored"),
    "member.add": N_("Member added"),
    "member.revoke": N_("Member shut out"),
    "member.reinstate": N_("Member let back in"),
    "member.phoneRevoke": N_("A member's phone shut out"),
    "member.phoneReinstate": N_("A member's phone let back in"),
    "member.holder": N_("Said whose phone it is"),
    "member.clock": N_("A phone's clock corrected"),
    "member.remove": N_("Member removed"),
    "marking.create": N_("Marking added"),
    "marking.update": N_("Marking changed"),
    "marking.count": N_("Decided whether a marking counts"),
    "marking.delete": N_("Marking deleted"),
    "held.accept": N_("Held scan accepted"),
    "held.reject": N_("Held scan rejected"),
    "adjustment.create": N_("Adjustment made"),
    "adjustment.delete": N_("Adjustment withdrawn"),
}

# The fields worth showing, each with its label and how the template writes its value. Ids are left out.
FIELDS = {
    "number": (N_("Number"), "text"),
    "name": (N_("Name"), "text"),
    "teamName": (N_("Team"), "text"),
    "memberNames": (N_("Members"), "text"),
    "details": (N_("Details that changed"), "details"),
    "holder": (N_("Whose phone it is"), "text"),
    "paid": (N_("Paid"), "switch"),
    "noteChanged": (N_("The note changed"), "switch"),
    "contestClassName": (N_("Class"), "text"),
    "organisationName": (N_("Organisation"), "text"),
    "categories": (N_("Categories"), "list"),
    "siCards": (N_("SPORTident cards"), "cards"),
    "card": (N_("Card"), "text"),
    "phone": (N_("Phone"), "text"),
    "fixes": (N_("Positions"), "text"),
    "stations": (N_("Stations"), "stations"),
    "units": (N_("ROC units"), "list"),
    "status": (N_("Status"), "status"),
    "cpCode": (N_("Code"), "text"),
    "checkPointCPCode": (N_("Checkpoint"), "text"),
    "cpid": (N_("QR text"), "text"),
    "checkPointType": (N_("Kind"), "kind"),
    "atBase": (N_("At the base"), "switch"),
    "dt": (N_("Time"), "time"),
    "counted": (N_("Counts whatever its time"), "switch"),
    "clockError": (N_("Its clock was ahead by"), "duration"),
    "lat": (N_("Latitude"), "text"),
    "lon": (N_("Longitude"), "text"),
    "scans": (N_("Markings"), "visits"),
    "plannedStart": (N_("Planned start"), "time"),
    "startDT": (N_("Start"), "time"),
    "finishDT": (N_("Finish"), "time"),
    "points": (N_("Adjustment"), "text"),
    "score": (N_("Points"), "text"),
    "bonus": (N_("Bonus"), "text"),
    "penalty": (N_("Penalty"), "text"),
    "finalScore": (N_("Total"), "text"),
    "orderNr": (N_("Order in lists"), "text"),
    "duration": (N_("Time limit"), "duration"),
    "maxDuration": (N_("Cut-off"), "duration"),
    "overDurationPenalty": (N_("Penalty points"), "text"),
    "overDurationUnit": (N_("For every started"), "duration"),
    "lateSteps": (N_("A penalty that rises in steps"), "steps"),
    "lateUnits": (N_("How minutes are counted"), "choice"),
    "negative": (N_("A total can fall below 0"), "switch"),
    "checkpoints": (N_("Checkpoints that give points"), "list"),
    "required": (N_("Required checkpoints"), "codes"),
    "sets": (N_("Sets"), "sets"),
    "clearBonus": (N_("Bonus for clearing the course"), "rate"),
    "everyMember": (N_("Every member must visit"), "together"),
    "teamSize": (N_("People in a team"), "size"),
    "ties": (N_("Equal points"), "choice"),
    "visibleFrom": (N_("Public from"), "time"),
    "openFrom": (N_("Opens"), "time"),
    "openTo": (N_("Closes"), "time"),
    "bonusTimeStart": (N_("Bonus from"), "time"),
    "bonusTimeEnd": (N_("Bonus until"), "time"),
    "bonusPerMarking": (N_("Bonus points a checkpoint"), "text"),
    "timeZone": (N_("Time zone"), "text"),
    "freezeAt": (N_("Freeze at"), "time"),
    "revealAt": (N_("Keep routes secret until"), "time"),
    "restoredFrom": (N_("Restored to"), "time"),
    "selfRegistration": (N_("Teams can enter themselves"), "switch"),
    "publicEntries": (N_("Show the entries to the public"), "switch"),
    "entriesClose": (N_("Deadline for entries"), "time"),
    "entryAsks": (N_("The entry form asks for"), "details"),
    "entryTerms": (N_("Terms"), "long"),
    "ages": (N_("Age limits"), "ages"),
    "unlisted": (N_("Leave it out of public lists"), "switch"),
    "showNames": (N_("Show people's names to the public"), "switch"),
    "serverClock": (N_("Time starts and finishes by the server's clock"), "switch"),
    "gpsPunching": (N_("Punch by GPS"), "switch"),
    "gpsRadius": (N_("Radius in metres"), "text"),
    "trackingDelay": (N_("Delay of spectators' positions"), "duration"),
}
_IMPORTED = {
    "format": N_("Kind"),
    "created": N_("Rows added"),
    "updated": N_("Rows changed"),
    "notStored": N_("Rows not stored"),
}
# They say that something private has changed, and have no value from before.
_REMARKS = "details", "noteChanged"
# Shown although they did not change, since they say what the entry is about.
_SUBJECTS = {
    "class": ("name",),
    "checkpoint": ("cpCode",),
    "marking": ("checkPointCPCode",),
    "readout": ("card",),
    "held": ("checkPointCPCode", "dt"),
}


@dataclass(frozen=True, slots=True)
class Change:
    """`label` is one of our texts. Without one it is named by `row`, which is from a file and never translated."""

    label: str | None
    style: str
    before: Any
    after: Any
    row: str = ""
    is_remark: bool = False


def _changes(item: AuditItem) -> list[Change]:
    before, after = (side if isinstance(side, dict) else {} for side in (item["before"], item["after"]))
    if item["what"].endswith(".import"):  # Its fields are named after the file's rows.
        return [Change(_IMPORTED.get(name), "text", before.get(name), new, row=name) for name, new in after.items()]
    subject = _SUBJECTS.get(item["what"].partition(".")[0], ())
    sides = {name: [None if side.get(name) == [] else side.get(name) for side in (before, after)] for name in FIELDS}
    return [
        Change(*FIELDS[name], old, new, is_remark=name in _REMARKS)
        for name, (old, new) in sides.items()
        if (old != new and (old or new or {} in (old, new) or (before and after))) or (name in subject and new)
    ]


def readable(tx: Tx, trail: PagedResponse[AuditItem]) -> Variables:
    teams = TEAMS.by_key(tx, {item["teamId"] for item in trail["items"]})
    titles = ACTIONS | {action: title for more in AUDIT_TITLES(tx) for action, title in more.items()}
    entries = [
        {**item, "title": titles.get(item["what"], item["what"]), "changes": _changes(item)}
        | {"team": teams.get(item["teamId"] or "")}
        for item in trail["items"]
    ]
    return {"entries": entries, "page": trail["page"], "pages": trail["totalPages"]}


def _trail(tx: Tx, ctx: PageContext) -> Variables:
    paging = validate(Paging, {"pageSize": 50, **ctx.query})
    return {"trail": readable(tx, audit.trail(tx, ctx.actor, ctx.contest.id, paging)), "team_id": paging.team_id}


routes = Console()
routes.page("/audit", "console/audit.html", _trail)

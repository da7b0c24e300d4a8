"""The list that an organiser confirms after a restore."""

from dataclasses import replace

from nutikas_live.core.errors import Conflict
from nutikas_live.core.i18n import N_
from nutikas_live.rogaine.actions import restores
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import FormReader


def _checklist(tx: Tx, ctx: PageContext) -> Variables:
    checked = replace(ctx.contest, restored_from=None)
    return {"checklist": restores.CHECKLIST, "would_reveal": not checked.keeps_secrets(tx.now)}


routes = Console()
page = routes.page("/restore-check", "console/restore_check.html", _checklist)


@page.action
def confirm(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    since = ctx.contest.restored_from
    if since is not None and reader.get("since") != str(since):
        raise Conflict(N_("The server has been restored again since you opened this page. Check the list once more."))
    restores.confirm(tx, ctx.actor, ctx.contest.id)
    return "?done=checked"

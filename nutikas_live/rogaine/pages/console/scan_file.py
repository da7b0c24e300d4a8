"""Importing a phone's file of scans to a team. The preview's form carries the file, so the server keeps none."""

from nutikas_live.rogaine.access import FILE_QUEUE, SIGN_RECEIPT
from nutikas_live.rogaine.actions.scan_files import ScanFiles
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.storage import Tx
from nutikas_live.web.app_keys import DB
from nutikas_live.web.forms import Form
from nutikas_live.web.uploads import FORM_BYTES, kept_file


def _choosing(tx: Tx, ctx: PageContext) -> Variables:
    return {"team": ctx.subject, "plan": None}


routes = Console()
page = routes.page("/teams/{team_id}/scan-file", "console/scan_file.html", _choosing, body_limit=FORM_BYTES)


@page.upload
async def take(ctx: PageContext, form: Form) -> str | Variables:
    files, dry_run = ScanFiles(ctx.app[DB], ctx.app[FILE_QUEUE], ctx.app[SIGN_RECEIPT]), "preview" in form.values
    plan = await files.take(ctx.actor, ctx.subject.id, kept_file(form), ctx.words.gettext, dry_run=dry_run)
    return {"plan": plan} if dry_run else f"/teams/{ctx.subject.id}?done=imported"

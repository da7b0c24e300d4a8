"""Importing a phone's file of scans to a team. The preview's form carries the file, so the server keeps none."""

from nutikas_live.rogaine.access import SIGN_RECEIPT
from nutikas_live.rogaine.actions import scan_files
from nutikas_live.rogaine.pages.console.page import Console, PageContext, Variables
from nutikas_live.rogaine.shapes.scan_file import ScanImport, read_scan_file
from nutikas_live.storage import Tx
from nutikas_live.web.form_reader import FormReader
from nutikas_live.web.uploads import FORM_BYTES, kept_file


def _choosing(tx: Tx, ctx: PageContext) -> Variables:
    return {"team": ctx.subject, "plan": None}


routes = Console()
page = routes.page("/teams/{team_id}/scan-file", "console/scan_file.html", _choosing, body_limit=FORM_BYTES)


def _import(tx: Tx, ctx: PageContext, reader: FormReader, *, dry_run: bool) -> ScanImport:
    file, sign = read_scan_file(kept_file(reader.form)), ctx.app[SIGN_RECEIPT]
    return scan_files.import_file(tx, ctx.actor, ctx.subject.id, file, sign, ctx.words.gettext, dry_run=dry_run)


@page.preview
def _preview(tx: Tx, ctx: PageContext, reader: FormReader) -> Variables:
    return {"plan": _import(tx, ctx, reader, dry_run=True)}


@page.action
def take(tx: Tx, ctx: PageContext, reader: FormReader) -> str:
    _import(tx, ctx, reader, dry_run=False)
    return f"/teams/{ctx.subject.id}?done=imported"

"""The `nutikas-live` command."""

import asyncio
import os
import sys
import tempfile
from collections.abc import Coroutine
from pathlib import Path
from typing import Any, TypeVar

import click
from pydantic import ValidationError

from nutikas_live import demo as simulation
from nutikas_live.accounts import users
from nutikas_live.accounts.pages import setup_path
from nutikas_live.accounts.passwords import NewPassword, Passwords
from nutikas_live.app import create_app
from nutikas_live.core.clock import Clock
from nutikas_live.core.errors import Problem
from nutikas_live.core.validation import Email, Model, Name, validate
from nutikas_live.live.broker import MissingExtra
from nutikas_live.server import checking, process
from nutikas_live.server.relay import create_relay
from nutikas_live.settings import Settings
from nutikas_live.storage import Database, UnusableDatabase
from nutikas_live.storage.backup import back_up
from nutikas_live.storage.files import sole_use
from nutikas_live.storage.restore import restore as restore_backup
from nutikas_live.web.logs import configure_logging

T = TypeVar("T")

AFTER_A_RESTORE = """
All that was done after the backup is undone. Now:
1. Start the server.
2. Have an organiser open each contest that is marked "Check after a restore" in the console, and confirm its list.
   Routes that were secret in the backup, and live positions, stay secret until then.
3. Repeat what hid, deleted or shut out anything else, such as a disabled account, a withdrawn role or a new password.
4. Have every team open its race screen: phones send the scans that are missing."""

host_option = click.option("--host", help="The address to listen on.  [default: 127.0.0.1]")
port_option = click.option("--port", type=click.IntRange(0, 65535), help="0 picks a free one.  [default: 8080]")
db_option = click.option(
    "--db", type=click.Path(dir_okay=False, path_type=Path), help="The database file.  [default: nutikas.db]"
)


def _settings(**given: object) -> Settings:
    """An option on the command line wins over the environment."""
    try:
        options: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
        return Settings(**options)
    except ValidationError as error:
        names = {str(each["loc"][0]).upper(): each["msg"].removeprefix("Value error, ") for each in error.errors()}
        causes = (f"{name if name == 'PORT' else 'NUTIKAS_' + name}: {cause}" for name, cause in names.items())
        raise click.ClickException("; ".join(causes)) from None


def _run(main: Coroutine[Any, Any, T]) -> T:
    try:
        return process.run(main)
    except (UnusableDatabase, MissingExtra, OSError) as error:
        raise click.ClickException(str(error)) from None
    except Problem as problem:
        raise click.ClickException(problem.text()) from None


@click.group()
@click.version_option(package_name="nutikas-live")
def main() -> None:
    """A self-hosted live leaderboard for rogaines."""


@main.command()
@host_option
@port_option
@db_option
def serve(host: str | None, port: int | None, db: Path | None) -> None:
    """Migrate the database and serve."""
    configure_logging()
    _run(_serve(process.within_file_limit(_settings(host=host, port=port, db=db))))


async def _serve(settings: Settings) -> None:
    stop = process.stop_signal()
    with sole_use(settings.db):
        app = create_app(settings)
        async with process.serving(app, settings) as address:
            click.echo(f"Nutikas Live is serving {settings.db} at {address}")
            if path := setup_path(app):
                click.echo(f"Create the first admin with this one-time link: {settings.public_url or address}{path}")
            await stop.wait()


@main.command()
@host_option
@port_option
def demo(host: str | None, port: int | None) -> None:
    """Serve a simulated race from a scratch database."""
    configure_logging()
    with tempfile.TemporaryDirectory(prefix="nutikas-demo-") as folder:
        settings = process.within_file_limit(_settings(host=host, port=port, db=Path(folder, "demo.db")))
        _run(simulation.run(settings.model_copy(update={"backup_dir": None}), click.echo))


@main.command()
@click.option("--upstream", metavar="URL", envvar="NUTIKAS_UPSTREAM", required=True, help="The server's address.")
@click.option("--broker", metavar="URL", envvar="NUTIKAS_BROKER", required=True, help="The Redis that it publishes to.")
@host_option
@port_option
def relay(upstream: str, broker: str, host: str | None, port: int | None) -> None:
    """Serve spectators' pages, results and live connections, without a database."""
    if not upstream.startswith(("http://", "https://", "ws://", "wss://")):
        raise click.BadParameter("must be an address such as https://live.example.org", param_hint="--upstream")
    configure_logging()
    _run(_relay(process.within_file_limit(_settings(host=host, port=port, broker=broker)), upstream, broker))


async def _relay(settings: Settings, upstream: str, broker: str) -> None:
    stop = process.stop_signal()
    async with process.serving(create_relay(settings, upstream, broker), settings) as address:
        click.echo(f"Nutikas Live is relaying at {address}")
        await stop.wait()


@main.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@db_option
def backup(file: Path, db: Path | None) -> None:
    """Write a consistent copy of the database to FILE, also while the server runs."""
    source = _settings(db=db).db
    _run(asyncio.to_thread(back_up, source, file))
    click.echo(f"Backed {source} up to {file}.")


@main.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@db_option
def restore(file: Path, db: Path | None) -> None:
    """Check the backup FILE, and put it in the database's place.

    Stop the server first. The old files are set aside, and not deleted.
    """
    target = _settings(db=db).db
    folder = _run(asyncio.to_thread(restore_backup, file, target, Clock().now()))
    click.echo(f"Restored {file} to {target}.")
    if folder:
        click.echo(f"The old files are in {folder}.")
    click.echo(AFTER_A_RESTORE)


@main.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path), required=False)
@db_option
def check(file: Path | None, db: Path | None) -> None:
    """Verify the database or the backup FILE, and name the teams whose totals differ from a rescore.

    It changes nothing, and works while the server runs. The exit status is 1 if it finds anything.
    """
    path = file or _settings(db=db).db
    differences = _run(asyncio.to_thread(checking.check, path, Clock().now()))
    click.echo(f"{path} is sound.")
    for line in differences:
        click.echo(line)
    if differences:
        raise click.ClickException("These results differ from a rescore. They may have been typed in on purpose.")
    click.echo("Every team's totals equal a rescore.")


class NewUser(Model):
    email: Email
    password: NewPassword
    organisation: Name | None = None


@main.command("add-user")
@click.argument("email")
@click.option("--organisation", metavar="NAME", help="Make them an organiser of it, creating it if needed.")
@click.option("--admin", is_flag=True, help="Make them an admin.")
@click.option("--password-stdin", is_flag=True, help="Read the password from standard input instead of asking.")
@db_option
def add_user(email: str, organisation: str | None, admin: bool, password_stdin: bool, db: Path | None) -> None:
    """Create a user, or promote one.

    Promoting sets their password and ends their logins. It works while the server runs.
    """
    settings = _settings(db=db)
    if password_stdin:
        password = os.fsdecode(sys.stdin.buffer.readline()).rstrip("\r\n")
    else:
        password = click.prompt("Password", hide_input=True, confirmation_prompt=True)
    created = _run(_add_user(settings, {"email": email, "password": password, "organisation": organisation}, admin))
    click.echo(
        f"Created {email}." if created else f"Updated {email}: the password is set and earlier logins have ended."
    )


async def _add_user(settings: Settings, typed: dict[str, str | None], admin: bool) -> bool:
    user = validate(NewUser, typed)
    passwords = Passwords(settings, Clock())
    try:
        password_hash = await passwords.hash(user.password)
    finally:
        passwords.close()
    async with Database(settings.db, Clock()).open() as db:
        return await db.write(users.provision, user.email, password_hash, user.organisation, admin)

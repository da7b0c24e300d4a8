import asyncio
import sqlite3
import threading
from contextlib import closing

import pytest

from nutikas_live.core.errors import Invalid, Unavailable
from nutikas_live.storage import Database
from nutikas_live.storage.writer import own_run


@pytest.fixture
async def db(tmp_path, clock):
    async with Database(tmp_path / "test.db", clock, write_queue=10).open() as db:
        await db.write(lambda tx: tx.run("CREATE TABLE notes (text TEXT NOT NULL) STRICT"))
        yield db


def note(tx, text):
    tx.run("INSERT INTO notes VALUES (?)", text)
    tx.announce(text)
    if text.startswith("bad"):
        raise Invalid(text)
    return text


def notes(tx):
    return [text for (text,) in tx.rows("SELECT text FROM notes ORDER BY rowid")]


async def test_a_peek_sees_one_state_although_a_commit_comes_between_its_queries(db, tmp_path):
    def twice(tx):
        before = notes(tx)
        with closing(sqlite3.connect(tmp_path / "test.db", isolation_level=None)) as other:
            other.execute("INSERT INTO notes VALUES ('meanwhile')")
        return before, notes(tx)

    assert db.peek(twice) == ([], [])
    assert db.peek(notes) == ["meanwhile"]


async def block(db):
    """Keeps the writer busy until the returned event is set, so that later jobs wait together."""
    entered, release = threading.Event(), threading.Event()
    db.writer.submit(lambda tx, _: [(entered.set(), release.wait(30))], None)
    await asyncio.to_thread(entered.wait, 30)
    return release


async def queue(*coroutines):
    tasks = [asyncio.create_task(each) for each in coroutines]
    await asyncio.sleep(0)
    return tasks


async def test_the_writer_runs_with_full_sync_in_wal_mode_with_foreign_keys(site):
    names = ("synchronous", "journal_mode", "foreign_keys")
    assert await site.db.write(lambda tx: [tx.value(f"PRAGMA {name}") for name in names]) == [2, "wal", 1]


async def test_every_table_is_strict(site):
    tables = site.db.peek(lambda tx: tx.rows("SELECT name, strict FROM pragma_table_list WHERE type = 'table'"))
    assert [name for name, strict in tables if not strict and not name.startswith("sqlite_")] == []


async def test_waiting_jobs_share_a_commit_and_a_failure_spoils_only_its_own(db):
    heard = []
    db.listen(heard.append)
    release = await block(db)
    tasks = await queue(*(db.write(note, text) for text in ("one", "bad", "two")))
    commits = db.writer.commits
    release.set()
    one, bad, two = await asyncio.gather(*tasks, return_exceptions=True)
    assert (one, type(bad), two) == ("one", Invalid, "two")
    assert await db.read(notes) == ["one", "two"]
    assert sorted(heard) == ["one", "two"]
    assert db.writer.commits == commits + 1


async def test_an_item_that_breaks_its_set_fails_alone(db):
    sizes = []

    def note_all(tx, texts):
        sizes.append(len(texts))
        return [note(tx, text) for text in texts]

    release = await block(db)
    tasks = await queue(*(db.write_in_set(note_all, text) for text in ("one", "bad", "two")))
    release.set()
    await asyncio.gather(*tasks, return_exceptions=True)
    assert sizes == [3, 1, 1, 1]
    assert await db.read(notes) == ["one", "two"]


async def test_a_set_that_breaks_beside_other_jobs_undoes_none_of_theirs(db):
    def note_all(tx, texts):
        return [note(tx, text) for text in texts]

    release = await block(db)
    tasks = await queue(db.write(note, "one"), *(db.write_in_set(note_all, text) for text in ("two", "bad")))
    release.set()
    await asyncio.gather(*tasks, return_exceptions=True)
    assert await db.read(notes) == ["one", "two"]


async def test_a_functions_own_run_ends_with_any_other_write_and_with_a_failure(db, tmp_path):
    def count(tx, texts):
        own_run(tx)["calls"] = calls = own_run(tx).get("calls", 0) + 1
        return [note(tx, text) and calls for text in texts]

    async def counts():
        return [await db.write_in_set(count, "again") for _ in range(2)]

    assert (await counts(), await counts()) == ([1, 2], [3, 4])
    await db.write(note, "by another function")
    assert await counts() == [1, 2]
    with closing(sqlite3.connect(tmp_path / "test.db", isolation_level=None)) as other:
        other.execute("INSERT INTO notes VALUES ('by another program')")
    assert await counts() == [1, 2]
    with pytest.raises(Invalid):
        await db.write_in_set(count, "bad")
    assert await counts() == [1, 2]


async def test_a_cancelled_caller_affects_no_other_job(db):
    release = await block(db)
    first, second = await queue(db.write(note, "one"), db.write(note, "two"))
    first.cancel()
    release.set()
    assert await second == "two"
    assert await db.read(notes) == ["one", "two"]


async def test_a_full_queue_refuses_at_once_with_retry_after(db):
    release = await block(db)
    tasks = await queue(*(db.write(note, str(number)) for number in range(10)))
    with pytest.raises(Unavailable) as refusal:
        await db.write(note, "too many")
    release.set()
    await asyncio.gather(*tasks)
    assert refusal.value.headers == {"Retry-After": "1"}
    assert len(await db.read(notes)) == 10


async def test_a_listener_hears_of_a_change_only_when_it_can_be_read(db):
    seen = []
    db.listen(lambda topic: seen.append(db.peek(notes)))
    await db.write(note, "one")
    assert seen == [["one"]]


async def test_closing_finishes_the_queued_writes(tmp_path, clock):
    async with Database(tmp_path / "other.db", clock).open() as db:
        await db.write(lambda tx: tx.run("CREATE TABLE notes (text TEXT)"))
        release = await block(db)
        tasks = await queue(db.write(note, "one"), db.write(note, "two"))
        asyncio.get_running_loop().call_soon(release.set)
    assert await asyncio.gather(*tasks) == ["one", "two"]


async def test_a_reader_cannot_write(db):
    with pytest.raises((sqlite3.OperationalError, Unavailable)):
        await db.read(note, "one")
    assert await db.read(notes) == []


async def test_a_recalled_answer_lasts_until_a_commit_or_the_next_second(site, clock):
    asked = []

    def look(tx, key):
        asked.append(key)
        return len(asked)

    assert [site.db.recall(look, key) for key in "aab"] == [1, 1, 2]
    await site.user()
    assert site.db.recall(look, "a") == 3
    clock.advance(1)
    assert site.db.recall(look, "a") == 4

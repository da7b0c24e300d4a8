"""Every text in the source has a translation in every language, and no translation outlives its text."""

import re
from collections import Counter
from functools import cache
from pathlib import Path

import pytest
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po

from nutikas_live.core import i18n

ROOT = Path(__file__).parents[2]
SOURCES = {
    "pages": [("python", "nutikas_live/**/*.py"), ("jinja2.ext:babel_extract", "templates/**/*.html")],
    "scripts": [("javascript", "static/js/**/*.js")],
}
KEYWORDS = {"_": None, "N_": None, "gettext": None, "ngettext": (1, 2)}
OPTIONS = {"trimmed": "true", "silent": "false", "template_string": True, "parse_template_string": True}

every_catalog = pytest.mark.parametrize(
    ("language", "kind"), [(code, kind) for code in i18n.LANGUAGES if code != "en" for kind in SOURCES]
)


def singular(message):
    return message if isinstance(message, str) else message[0]


@cache
def used(kind):
    """Each text, and a file that has it."""
    return {
        singular(message): str(path.relative_to(ROOT))
        for method, pattern in SOURCES[kind]
        for path in ROOT.glob(pattern)
        for _, message, _, _ in extract_from_file(method, path, KEYWORDS, options=OPTIONS)
    }


def entries(language, kind):
    for path in sorted((i18n.LOCALE / language / kind).glob("*.po")):
        with path.open("rb") as file:
            yield from ((path.name, message) for message in read_po(file, locale=language) if message.id)


@every_catalog
def test_every_text_is_translated(language, kind):
    translated = {singular(message.id) for _, message in entries(language, kind) if singular(message.string)}
    missing = [f"{file}: {text}" for text, file in used(kind).items() if text not in translated]
    assert len(used(kind)) > 20
    assert not missing, "\n".join(sorted(missing))


@every_catalog
def test_every_translation_is_used(language, kind):
    unused = [f"{file}: {each.id}" for file, each in entries(language, kind) if singular(each.id) not in used(kind)]
    assert not unused, "\n".join(unused)


@every_catalog
def test_a_text_is_translated_in_one_place(language, kind):
    places = Counter(singular(message.id) for _, message in entries(language, kind))
    assert [text for text, count in places.items() if count > 1] == []


@every_catalog
def test_translations_keep_their_places(language, kind):
    for _, message in entries(language, kind):
        forms = [message.string] if isinstance(message.string, str) else message.string
        for form in forms:
            assert set(re.findall(r"%\(\w+\)", form)) == set(re.findall(r"%\(\w+\)", singular(message.id))), form


async def test_only_the_read_out_desk_is_sent_its_scripts_texts(contest):
    own = {singular(each.id) for file, each in entries("et", "scripts") if file == f"{i18n.DESK_CATALOG}.po"}
    for path in (each for each in ROOT.glob("static/js/**/*.js") if each.parent.name != "sportident"):
        found = extract_from_file("javascript", path, KEYWORDS, options=OPTIONS)
        assert own.isdisjoint(singular(message) for _, message, _, _ in found)
    visitor, in_estonian = await contest.organiser.with_cookie(), {"Accept-Language": "et"}
    pages = f"/organiser/contests/{contest.id}/sportident", f"/contests/{contest.id}"
    assert ["Loeb pulki" in await visitor.get(page, headers=in_estonian) for page in pages] == [True, False]

"""A team's status as people read it. static/js/status.js words it the same way."""

from nutikas_live.core.i18n import translations
from nutikas_live.core.validation import local, parse_time
from nutikas_live.rogaine.model.teams import Status
from nutikas_live.rogaine.rules.ranking import starts_later
from nutikas_live.rogaine.shapes.public import STATUS_NAMES
from nutikas_live.web import times


def start_in_words(start: int | str, now: float, zone: str, language: str) -> str:
    """With the date unless it is today, and with seconds if it has any."""
    moment, gettext = local(start, zone), translations(language).gettext
    values = {"time": times.time_of_day(start, zone, seconds=bool(moment.second))}
    if moment.date() == local(int(now), zone).date():
        return gettext("Starts at %(time)s") % values
    return gettext("Starts on %(day)s at %(time)s") % (values | {"day": times.day(start, zone, language)})


def status_in_words(status: str, start: int | str | None, now: float, zone: str, language: str) -> str:
    if start and starts_later(status, parse_time(start) if isinstance(start, str) else start, now):
        return start_in_words(start, now, zone, language)
    return translations(language).gettext(STATUS_NAMES[Status(status)])


# What the templates that show a team need, on the server and on a relay.
PAGE_GLOBALS = {
    "status_names": STATUS_NAMES,
    "starts_later": starts_later,
    "start_in_words": start_in_words,
    "status_in_words": status_in_words,
}

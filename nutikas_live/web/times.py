"""Times and durations as pages show them. static/js/format.js does the same in the browser."""

from babel.dates import format_date

from nutikas_live.core.validation import local

# British English writes the day first, as the sport does.
_LOCALES = {"en": "en_GB"}


def duration(seconds: int) -> str:
    """Hours are not wrapped into days: 24:10:00."""
    minutes, second = divmod(abs(seconds), 60)
    return f"{'−' if seconds < 0 else ''}{minutes // 60}:{minutes % 60:02}:{second:02}"


def time_of_day(moment: int | str, zone: str, *, seconds: bool = False) -> str:
    return local(moment, zone).strftime("%H:%M:%S" if seconds else "%H:%M")


def day(moment: int | str, zone: str, language: str) -> str:
    return format_date(local(moment, zone).date(), "medium", _LOCALES.get(language, language))


def day_and_time(moment: int | str, zone: str, language: str) -> str:
    return f"{day(moment, zone, language)} {time_of_day(moment, zone)}"


def span(start: int | str, end: int | str, zone: str, language: str) -> str:
    same_day = local(start, zone).date() == local(end, zone).date()
    last = time_of_day(end, zone) if same_day else day_and_time(end, zone, language)
    return f"{day_and_time(start, zone, language)} – {last}"

"""The international rogaining categories: men, women or mixed, and an age group."""

from collections.abc import Iterable, Sequence
from datetime import date

from nutikas_live.rogaine.model.people import Ages, Person

GENDERS = ("M", "W", "X")
# Each age group, and the others that its teams also rank in.
_IMPLIED = {"J": ("O",), "O": (), "V": ("O",), "SV": ("V", "O"), "UV": ("SV", "V", "O")}

INTERNATIONAL = {
    gender + age: [gender + other for other in implied] for gender in GENDERS for age, implied in _IMPLIED.items()
}


def with_implied(categories: Iterable[str]) -> list[str]:
    """An ultra-veteran team is also super-veteran, veteran and open, and a junior team also open.

    Other names pass through. The order is kept, and each name comes once.
    """
    return list(dict.fromkeys(each for name in categories for each in (name, *INTERNATIONAL.get(name, ()))))


def age(born: str, day: date) -> int:
    """With only a year, it is the age at the year's end."""
    return day.year - int(born[:4]) - (born[5:] > f"{day:%m-%d}")


def of_people(people: Sequence[Person], ages: Ages, race_day: date) -> list[str]:
    """Every person must meet a limit. There are none until all have a sex and a birth."""
    day = race_day if ages.on == "raceDay" else date(race_day.year, 12, 31)
    years = [age(each.born, day) for each in people if each.born and each.has_category]
    if not people or len(years) < len(people):
        return []
    sexes = {each.sex for each in people}
    limits = {"UV": ages.ultra_veteran, "SV": ages.super_veteran, "V": ages.veteran}
    group = "J" if max(years) < ages.junior_under else next((g for g, n in limits.items() if min(years) >= n), "O")
    return with_implied([f"{'X' if len(sexes) > 1 else people[0].sex}{group}"])

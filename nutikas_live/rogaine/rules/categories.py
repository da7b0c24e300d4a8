"""The international rogaining categories: men, women or mixed, and an age group."""

from collections.abc import Iterable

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

"""A class's rules as sentences, the same for the organiser who sets them and for the teams who race by them."""

from collections.abc import Iterable, Iterator
from gettext import NullTranslations
from typing import NotRequired

from typing_extensions import TypedDict

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import local
from nutikas_live.rogaine.model.contests import ContestClass
from nutikas_live.rogaine.rules import lateness
from nutikas_live.rogaine.rules.course import as_counted
from nutikas_live.rogaine.rules.rulebook import Rulebook

SAMPLE_MINUTES = (1, 5, 10, 30)

_RATES = {
    "started": N_("%(points)s for every started %(unit)s"),
    "completed": N_("%(points)s for every full %(unit)s"),
    "reached": N_("%(points)s at once, and again at every full %(unit)s"),
}


class LateCost(TypedDict):
    """`points` is null where that is past the cut-off."""

    minutes: int
    points: int | None


class RulesInWords(TypedDict):
    """`lateCosts` is empty where being late costs nothing."""

    sentences: list[str]
    lateCosts: list[LateCost]
    everyMember: NotRequired[bool]


def in_words(rulebook: Rulebook, words: NullTranslations) -> RulesInWords:
    contest_class = rulebook.contest_class
    sentences = [*_of_time(contest_class, words), *_of_checkpoints(rulebook, words), *_of_totals(contest_class, words)]
    sentences += filter(None, [team_size_in_words(contest_class, words)])
    costs: list[LateCost] = []
    for minutes in SAMPLE_MINUTES:
        elapsed = contest_class.duration + minutes * 60
        over = lateness.is_over_time(elapsed, contest_class)
        costs.append({"minutes": minutes, "points": None if over else lateness.late_penalty(elapsed, contest_class)})
    told: RulesInWords = {"sentences": sentences, "lateCosts": costs if any(c["points"] != 0 for c in costs) else []}
    if rulebook.rules.every_member:
        told["everyMember"] = True
    return told


def team_size_in_words(contest_class: ContestClass, words: NullTranslations) -> str:
    """Empty where any size will do."""
    size = contest_class.rules.team_size
    if size.most is None:
        text = N_("A team has at least %(least)s people.") if size.least > 1 else ""
    elif size.least == size.most:
        text = N_("Everyone races alone.") if size.most == 1 else N_("A team has %(most)s people.")
    else:
        text = N_("A team has %(least)s to %(most)s people.")
    return text and words.gettext(text) % {"least": size.least, "most": size.most}


def _span(seconds: int) -> str:
    """Such as 1 h 30 min. The symbols are the same in every language."""
    parts = ((seconds // 3600, "h"), (seconds // 60 % 60, "min"), (seconds % 60, "s"))
    return " ".join(f"{number}\u00a0{symbol}" for number, symbol in parts if number) or "0\u00a0min"


def _unit(seconds: int, words: NullTranslations) -> str:
    return words.gettext("minute") if seconds == 60 else _span(seconds)


def _points(number: int, words: NullTranslations) -> str:
    return words.ngettext("%(num)d point", "%(num)d points", number) % {"num": number}


def _listed(codes: Iterable[str], in_order: bool = False) -> str:
    return (" → " if in_order else ", ").join(codes)


def _of_time(contest_class: ContestClass, words: NullTranslations) -> Iterator[str]:
    yield words.gettext("The time limit is %(time)s.") % {"time": _span(contest_class.duration)}
    steps = lateness.late_steps(contest_class)
    for step in steps if any(step.points for step in steps) else ():
        values = {"points": _points(step.points, words), "unit": _unit(step.unit, words)}
        rate = words.gettext(_RATES[contest_class.rules.late_units]) % values
        if not step.points:
            text = N_("Beyond %(time)s late, it costs no more.") if step.after else N_("Being late is free at first.")
        elif not step.after:
            text = N_("Being late costs %(rate)s.")
        elif step is steps[0]:
            text = N_("Being late is free for %(time)s, and then costs %(rate)s.")
        else:
            text = N_("Beyond %(time)s late, it costs %(rate)s.")
        yield words.gettext(text) % {"time": _span(step.after), "rate": rate}
    if contest_class.max_duration:
        text = words.gettext("A team that takes longer than %(time)s gets 0 points and no place.")
        yield text % {"time": _span(contest_class.max_duration)}


def _of_checkpoints(rulebook: Rulebook, words: NullTranslations) -> Iterator[str]:
    contest, rules = rulebook.contest, rulebook.rules
    if together := rules.every_member:
        text = N_("A checkpoint counts only if every member visits it, within %(time)s of each other.")
        text = N_("A checkpoint counts only if every member visits it.") if together.within is None else text
        yield words.gettext(text) % {"time": _span(together.within or 0)}
        yield words.gettext("The team starts with its first member, and finishes with its last.")
    if required := rules.required:
        text = N_("Visit these in this order: %(codes)s.") if required.in_order else N_("You must visit %(codes)s.")
        yield words.gettext(text) % {"codes": _listed(required.codes, required.in_order)}
        if required.penalty:
            yield words.gettext("Each one missed costs %(points)s.") % {"points": _points(required.penalty, words)}
        else:
            yield words.gettext("A team that misses one gets no place.")
    if required and rules.checkpoints == frozenset(required.codes):
        yield words.gettext("Other checkpoints give no points.")
    elif rules.checkpoints is not None:
        codes = (each.code for each in as_counted(rulebook.checkpoints.values()) if each.code in rules.checkpoints)
        yield words.gettext("Only these give points: %(codes)s.") % {"codes": _listed(dict.fromkeys(codes))}
    for each in rules.sets:
        text = N_("Visit %(codes)s in this order for a bonus of %(points)s.")
        text = text if each.in_order else N_("Visit all of %(codes)s for a bonus of %(points)s.")
        values = {"codes": _listed(each.codes, each.in_order), "points": _points(each.points, words)}
        sentence = words.gettext(text) % values
        yield f"{each.name}: {sentence}" if each.name else sentence
    if contest.bonus_per_marking and (period := contest.bonus_period):
        start, end = (local(moment, contest.time_zone) for moment in (period[0], period[-1]))
        one_day = start.date() == end.date() == local(contest.open_from, contest.time_zone).date()
        start_text, end_text = (moment.strftime("%H:%M" if one_day else "%d.%m. %H:%M") for moment in (start, end))
        text = words.gettext("A checkpoint first visited from %(start)s to %(end)s gives a bonus of %(points)s.")
        yield text % {"start": start_text, "end": end_text, "points": _points(contest.bonus_per_marking, words)}
    if bonus := rules.clear_bonus:
        text = words.gettext("A team with every checkpoint gains %(points)s for every full %(unit)s that it is early.")
        yield text % {"points": _points(bonus.points, words), "unit": _unit(bonus.unit, words)}


def _of_totals(contest_class: ContestClass, words: NullTranslations) -> Iterator[str]:
    if contest_class.rules.negative:
        yield words.gettext("A total can fall below 0.")
    if contest_class.rules.shared_ties:
        yield words.gettext("Teams with equal points share a place.")
    else:
        yield words.gettext("On equal points, the faster team is ahead.")

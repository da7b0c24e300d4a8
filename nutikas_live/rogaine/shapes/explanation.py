"""A result line by line, in its reader's language. The lines' points always add up to the final score."""

from collections.abc import Iterator, Sequence
from gettext import NullTranslations
from typing import NotRequired

from typing_extensions import TypedDict

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import IsoTime, iso
from nutikas_live.rogaine.model import Flag, Kind, Marking, Team
from nutikas_live.rogaine.rules.judge import Earned, Line, LineKind, Result, Rulebook, Verdict
from nutikas_live.rogaine.rules.lateness import is_over_time
from nutikas_live.web.formats import duration

_VERDICTS = {
    Verdict.SCORED: N_("Checkpoint %(code)s"),
    Verdict.REPEAT: N_("Checkpoint %(code)s again: an earlier visit counts"),
    Verdict.BEFORE_START: N_("Checkpoint %(code)s: dated before the start"),
    Verdict.AFTER_FINISH: N_("Checkpoint %(code)s: dated after the finish"),
    Verdict.NOT_IN_CLASS: N_("Checkpoint %(code)s: gives no points in this class"),
    Verdict.NO_POINTS: N_("Checkpoint %(code)s: gives no points"),
    Verdict.ALONE: N_("Checkpoint %(code)s: counts only once every member has been there"),
    Verdict.ONE_OF_ALL: N_("Checkpoint %(code)s: one member's visit"),
}
_NOT_TOGETHER = N_("Checkpoint %(code)s: counts only once every member has been there within %(time)s")
_MEMBERS_TIMES: dict[int, str] = {Kind.START: N_("One member's start"), Kind.FINISH: N_("One member's finish")}
_COUNTED = N_("Checkpoint %(code)s: dated outside the race, but counted")
# By kind, and by whether the team has its time from it.
_TIMES: dict[tuple[int, bool], str] = {
    (Kind.START, True): N_("Start"),
    (Kind.FINISH, True): N_("Finish"),
    (Kind.START, False): N_("A start that does not stand"),
    (Kind.FINISH, False): N_("A finish that does not stand"),
}


class ExplanationLine(TypedDict):
    """A visit's line has its marking. `countable` says that counting that marking would change how it is judged.

    `waits` is there if the visit is one member's, and the team still lacks that checkpoint or that finish.
    """

    kind: LineKind
    points: int
    text: str
    markingId: str | None
    dt: IsoTime | None
    countable: bool
    waits: NotRequired[bool]


class Explanation(TypedDict):
    lines: list[ExplanationLine]
    finalScore: int


def explanation(
    team: Team,
    markings: Sequence[Marking],
    rulebook: Rulebook,
    result: Result,
    words: NullTranslations,
    with_reasons: bool,
) -> Explanation:
    """`result` is the judge's, of `markings`. Whatever the team's stored total differs by gets a line of its own."""
    lines: list[ExplanationLine] = []
    for marking, earned in sorted(zip(markings, result.earned, strict=True), key=lambda pair: pair[0].dt):
        lines += _of_visit(team, marking, rulebook, earned, words)
    lines += (_line(line.kind, line.points, _text(line, team, rulebook, words, with_reasons)) for line in result.lines)
    rest = result.final_score - (result.score + result.bonus - result.penalty)
    if is_over_time(team.elapsed, rulebook.contest_class):
        limit = duration(rulebook.contest_class.max_duration or 0)
        text = words.gettext("Finished after the cut-off of %(time)s, so the total is 0") % {"time": limit}
        lines.append(_line(LineKind.OVER_TIME, rest, text))
    elif rest:
        lines.append(_line(LineKind.FLOOR, rest, words.gettext("A total does not fall below 0")))
    if typed := team.final_score - result.final_score:
        lines.append(_line(LineKind.TYPED, typed, words.gettext("Typed in, or changed and not rescored")))
    return {"lines": lines, "finalScore": team.final_score}


def _line(kind: LineKind, points: int, text: str) -> ExplanationLine:
    return {"kind": kind, "points": points, "text": text, "markingId": None, "dt": None, "countable": False}


def _of_visit(
    team: Team, marking: Marking, rulebook: Rulebook, earned: Earned, words: NullTranslations
) -> Iterator[ExplanationLine]:
    checkpoint, together = rulebook.checkpoints[marking.checkpoint_id], rulebook.rules.every_member
    within, waits = together and together.within, earned.verdict is Verdict.ALONE
    if earned.verdict is Verdict.TIMED:
        stands = marking.dt == team.time_of(checkpoint.kind)
        text, countable = _TIMES[checkpoint.kind, stands], not stands
        if Flag.ONE_MEMBER in marking.flags or (marking.card and not stands):
            text, waits = _MEMBERS_TIMES[checkpoint.kind], team.time_of(checkpoint.kind) is None
    else:
        text = _COUNTED if earned.outside and earned.verdict is Verdict.SCORED else _VERDICTS[earned.verdict]
        text = _NOT_TOGETHER if waits and within is not None else text
        countable = waits or earned.verdict in (Verdict.BEFORE_START, Verdict.AFTER_FINISH)
    code = {"code": checkpoint.code, "time": duration(within or 0)}
    line = _line(LineKind.VISIT, earned.points, words.gettext(text) % code)
    line.update({"markingId": marking.id, "dt": iso(marking.dt), "countable": countable})
    yield {**line, "waits": True} if waits else line
    if earned.bonus:
        yield _line(LineKind.BONUS, earned.bonus, words.gettext("%(code)s within the bonus period") % code)


def _text(line: Line, team: Team, rulebook: Rulebook, words: NullTranslations, with_reasons: bool) -> str:
    required = rulebook.rules.required
    match line.kind:
        case LineKind.SET:
            text = N_("Completed the set %(name)s")
        case LineKind.CLEAR_BONUS:
            text = N_("Cleared the course %(time)s early")
        case LineKind.LATE:
            text = N_("Late by %(time)s")
        case LineKind.MISSED if required and required.in_order:
            text = N_("Required checkpoint %(name)s was missed, or visited out of order")
        case LineKind.MISSED:
            text = N_("Required checkpoint %(name)s was missed")
        case _:
            text = N_("The organisers' decision: %(name)s") if with_reasons else N_("The organisers' decision")
    off_the_limit = abs((team.elapsed or 0) - rulebook.contest_class.duration)
    return words.gettext(text) % {"name": line.name, "time": duration(off_the_limit)}

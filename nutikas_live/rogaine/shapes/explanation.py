"""A result line by line, in its reader's language. The lines' points always add up to the final score."""

from collections.abc import Iterator, Mapping, Sequence
from gettext import NullTranslations
from typing import NotRequired

from typing_extensions import TypedDict

from nutikas_live.core.i18n import N_
from nutikas_live.core.validation import IsoTime, iso
from nutikas_live.rogaine.model.contests import TIMED, Kind
from nutikas_live.rogaine.model.visits import Fact, Reason
from nutikas_live.rogaine.rules.judge import Line, LineKind, Result
from nutikas_live.rogaine.rules.rulebook import Rulebook
from nutikas_live.rogaine.rules.verdicts import NOT_COUNTING, Earned, Verdict
from nutikas_live.web.times import duration

_VERDICTS = {
    Verdict.SCORED: N_("Checkpoint %(code)s"),
    Verdict.REPEAT: N_("Checkpoint %(code)s again: an earlier visit counts"),
    Verdict.BEFORE_START: N_("Checkpoint %(code)s: dated before the start"),
    Verdict.AFTER_FINISH: N_("Checkpoint %(code)s: dated after the finish"),
    Verdict.NOT_IN_CLASS: N_("Checkpoint %(code)s: gives no points in this class"),
    Verdict.NO_POINTS: N_("Checkpoint %(code)s: gives no points"),
    Verdict.ALONE: N_("Checkpoint %(code)s: counts only once every member has been there"),
    Verdict.ONE_OF_ALL: N_("Checkpoint %(code)s: one member's visit"),
    Verdict.HELD: N_("Checkpoint %(code)s: waits for an organiser"),
    Verdict.REJECTED: N_("Checkpoint %(code)s: left out by an organiser"),
}
_NO_START = N_("Checkpoint %(code)s: waits for the team's start")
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
    `inDoubt` is there for a finish that came late and would have cost points then, until an organiser counts it.
    """

    kind: LineKind
    points: int
    text: str
    markingId: str | None
    dt: IsoTime | None
    countable: bool
    waits: NotRequired[bool]
    inDoubt: NotRequired[bool]


class Explanation(TypedDict):
    lines: list[ExplanationLine]
    finalScore: int


def explanation(
    facts: Sequence[Fact],
    rulebook: Rulebook,
    result: Result,
    words: NullTranslations,
    with_reasons: bool,
    awaited: Mapping[str, list[str]] | None = None,
) -> Explanation:
    """`result` is the judge's, of `facts`. Only the markings among them get a line.

    `awaited` has the names of those who have not been to a checkpoint, by its id.
    """
    lines: list[ExplanationLine] = []
    for fact, earned in sorted(zip(facts, result.earned, strict=True), key=lambda pair: pair[0].dt):
        if fact.is_marking:
            lines += _of_visit(fact, earned, rulebook, result, words, (awaited or {}).get(fact.checkpoint_id, []))
    lines += (
        _line(line.kind, line.points, _text(line, result, rulebook, words, with_reasons)) for line in result.lines
    )
    return {"lines": lines, "finalScore": result.totals.final_score}


def _line(kind: LineKind, points: int, text: str) -> ExplanationLine:
    return {"kind": kind, "points": points, "text": text, "markingId": None, "dt": None, "countable": False}


def _of_visit(
    marking: Fact, earned: Earned, rulebook: Rulebook, result: Result, words: NullTranslations, awaited: list[str]
) -> Iterator[ExplanationLine]:
    checkpoint, together = rulebook.checkpoints[marking.checkpoint_id], rulebook.rules.every_member
    verdict, within = earned.verdict, together and together.within
    waits, in_doubt = verdict is Verdict.ALONE, False
    if checkpoint.kind in TIMED:
        stands = verdict is Verdict.STANDS
        in_doubt = stands and checkpoint.kind == Kind.FINISH and result.finish_in_doubt
        text, countable = _TIMES[checkpoint.kind, stands], in_doubt or not stands
        if verdict is Verdict.MEMBERS_TIME or (marking.card and verdict is Verdict.OTHER_TIME):
            text, waits = _MEMBERS_TIMES[checkpoint.kind], result.time_of(checkpoint.kind) is None
    else:
        text = _COUNTED if earned.outside and verdict is Verdict.SCORED else _VERDICTS[verdict]
        text = _NO_START if earned.reason is Reason.NOT_STARTED else text
        text = _NOT_TOGETHER if waits and within is not None else text
        countable = verdict in NOT_COUNTING and verdict is not Verdict.ONE_OF_ALL
    code = {"code": checkpoint.code, "time": duration(within or 0)}
    line = _line(LineKind.VISIT, earned.points, words.gettext(text) % code)
    if waits and awaited:
        line["text"] += ". " + words.gettext("Missing: %(names)s") % {"names": ", ".join(awaited)}
    line.update({"markingId": marking.id, "dt": iso(marking.dt), "countable": countable})
    yield {**line, "waits": True} if waits else {**line, "inDoubt": True} if in_doubt else line
    if earned.bonus:
        yield _line(LineKind.BONUS, earned.bonus, words.gettext("%(code)s within the bonus period") % code)


def _text(line: Line, result: Result, rulebook: Rulebook, words: NullTranslations, with_reasons: bool) -> str:
    required, contest_class = rulebook.rules.required, rulebook.contest_class
    time = abs((result.elapsed or 0) - contest_class.duration)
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
        case LineKind.OVER_TIME:
            text, time = (
                N_("Finished after the cut-off of %(time)s, so the total is 0"),
                contest_class.max_duration or 0,
            )
        case LineKind.FLOOR:
            text = N_("A total does not fall below 0")
        case LineKind.TYPED:
            text = N_("Typed in, or changed and not rescored")
        case _:
            text = N_("The organisers' decision: %(name)s") if with_reasons else N_("The organisers' decision")
    return words.gettext(text) % {"name": line.name, "time": duration(time)}

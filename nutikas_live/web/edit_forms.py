"""Forms that edit something stored, which someone else may change while they are open.

Such a form carries the values that it was opened with. Saving it then changes only what its user changed.
"""

import re
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import orjson
from multidict import MultiDict

from nutikas_live.core.errors import Conflict
from nutikas_live.core.i18n import N_
from nutikas_live.web.forms import Form

OPENED = "opened"

# Gives one name to the fields that mean something only together.
Together = Callable[[str], str]


class BothChanged(Conflict):
    """`form` is the one to show. It has the other's changes, and saving it once more replaces those that are marked."""

    def __init__(self, form: Form) -> None:
        super().__init__(N_("Nothing was saved: the marked fields have changed since you opened this page."))
        self.form = form


def _plain(values: MultiDict[str]) -> dict[str, list[str]]:
    """As a browser may send them back: with other line ends, whole minutes with or without seconds, and no blanks."""
    found = defaultdict(list)
    for name, value in values.items():
        if text := re.sub(r"(T\d\d:\d\d):00$", r"\1", value.replace("\r\n", "\n").strip()):
            found[name].append(text)
    return {name: sorted(texts) for name, texts in found.items()}


def opened(form: Form) -> Form:
    """Marks a form that shows what is stored now."""
    values = form.values.copy()
    values[OPENED] = orjson.dumps(_plain(form.values)).decode()
    return replace(form, values=values)


def merged(posted: Form, stored: Form, together: Together = str) -> Form:
    """`posted`, with the stored values in the fields that its user left alone. Raises `BothChanged`."""
    try:
        was = dict(orjson.loads(posted.get(OPENED)))
    except (ValueError, TypeError):
        return posted
    now, mine, groups = _plain(stored.values), _plain(posted.values), defaultdict(list)
    for name in {*was, *stored.values, *posted.values}:
        groups[together(name)].append(name)
    form = replace(posted, values=posted.values.copy(), theirs={})
    for names in groups.values():
        old, new, own = ([values.get(name) for name in names] for values in (was, now, mine))
        if new != old == own:
            for name in names:
                form.values.popall(name, None)
                form.values.extend((name, value) for value in stored.values.getall(name, [""]))
        elif old != new != own:
            form.theirs |= {name: stored.get(name) for name in names if now.get(name) != mine.get(name)}
    if form.theirs:
        form.values[OPENED] = opened(stored).get(OPENED)
        raise BothChanged(form)
    return form

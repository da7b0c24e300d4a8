"""Fills in the console's forms as a browser without scripts would, starting from what the page holds."""

import html
import re
from html.parser import HTMLParser


class _Forms(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.forms, self._select = [], None
        self.feed(page)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "form":
            self.forms.append({})
        elif tag == "select":
            self._select = attrs.get("name")
        elif tag == "option" and self._select and ("selected" in attrs or self._select not in self.forms[-1]):
            self.forms[-1][self._select] = [attrs["value"]]
        elif tag == "input" and "name" in attrs and (attrs["type"] != "checkbox" or "checked" in attrs):
            self.forms[-1].setdefault(attrs["name"], []).append(attrs.get("value", ""))


def forms_of(page):
    return _Forms(page).forms


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


class Console:
    """A signed-in visitor at the pages under `home`."""

    def __init__(self, visitor, home):
        self.visitor, self.home = visitor, home

    @classmethod
    async def of(cls, contest):
        return cls(await contest.organiser.with_cookie(), f"/organiser/contests/{contest.id}")

    async def text(self, path=""):
        return text_of(await self.visitor.get(self.home + path))

    async def form(self, path, do):
        forms = forms_of(await self.visitor.get(self.home + path))
        return next(form for form in forms if form.get("do") == [do])

    async def send(self, path, form, expect=303, **changes):
        """Returns the reply's text."""
        fields = form | {name: value if isinstance(value, list) else [value] for name, value in changes.items()}
        data = [(name, str(value)) for name, values in fields.items() for value in values]
        return await self.visitor.post(self.home + path, data=data, expect=expect)

    async def submit(self, path, do, expect=303, **changes):
        return await self.send(path, await self.form(path, do), expect, **changes)

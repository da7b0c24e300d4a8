"""Making the files that organisers upload, and sending them."""

import csv
import zipfile
from io import BytesIO, StringIO

import openpyxl


def workbook(rows, **more_sheets):
    book = openpyxl.Workbook()
    for sheet, lines in [(book.active, rows), *((book.create_sheet(name), each) for name, each in more_sheets.items())]:
        for line in lines:
            sheet.append(line)
    book.save(output := BytesIO())
    return output.getvalue()


def table(rows, separator=",", ending="\n", **options):
    csv.writer(text := StringIO(), delimiter=separator, lineterminator=ending, **options).writerows(rows)
    return text.getvalue()


def archive(members):
    with zipfile.ZipFile(output := BytesIO(), "w", zipfile.ZIP_DEFLATED) as packed:
        for name, content in members.items():
            packed.writestr(name, content)
    return output.getvalue()


def unpacked(data):
    with zipfile.ZipFile(BytesIO(data)) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def kml(*names):
    point = "<Placemark><name>{}</name><Point><coordinates>24.7,59.4,0</coordinates></Point></Placemark>"
    return f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{"".join(map(point.format, names))}</Document></kml>'


async def upload(contest, what, content, expect=200, **query):
    data = content.encode() if isinstance(content, str) else content
    path = f"{contest.path}/{what}/import"
    return await contest.organiser.post(path, data=BytesIO(data), params=query, expect=expect)


async def fetch(person, path):
    """A file's bytes. The reply is read here because `Person.call` would decode it as text."""
    async with person.site.session.get(person.site.url + path, headers=person.headers) as reply:
        assert reply.status == 200
        return await reply.read()


def csv_rows(data, separator=","):
    return list(csv.DictReader(StringIO(data.decode("utf-8-sig"), newline=""), delimiter=separator))

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from nutikas_live.formats.reading import BadFile, texts
from nutikas_live.sportident.files.readouts import read_readouts
from nutikas_live.sportident.rules.card_times import dated
from tests.support.clock import START

CSV = (
    "No;Read on;SIID;Start CN;Start DOW;Start time;Finish CN;Finish DOW;Finish time;Last name;No. of records;"
    "Record 1 CN;Record 1 DOW;Record 1 time;Record 2 CN;Record 2 DOW;Record 2 time\r\n"
    "1;2026-05-07 09:30:00;8000001;1;Th; 09:00:00;2;Th; 09:15:00;Šuštar;1;31;Th; 09:05:00;;;\r\n"
)
OLDER = "No;read at;SI-Card;ST_CN;DOW;time;FI_CN;DOW;time;Name;No. of punches;1.CN;DOW;time;2.CN;DOW;time\n"
XML = """<ResultList><ClassResult><PersonResult><Result><BibNumber>1</BibNumber><Score>3</Score>
<StartTime>2026-05-07T12:00:00+03:00</StartTime><FinishTime>2026-05-07T12:15:00</FinishTime>
<SplitTime><ControlCode>31</ControlCode><Time>300</Time></SplitTime><ControlCard>8000001</ControlCard>
</Result></PersonResult></ClassResult></ResultList>"""


def refusal(data):
    try:
        return " ".join(texts(read_readouts(data, START).errors))
    except BadFile as problem:
        return problem.text()


@pytest.mark.parametrize(
    "data",
    [
        CSV.encode("cp1250"),
        CSV.encode("utf-8-sig"),
        b"\xef\xbb\xbf" + CSV.encode("cp1250"),
        CSV.encode("utf-16"),
        CSV.replace(";", "\t").encode(),
        ("sep=,\n" + CSV.replace(";", ",")).encode(),
        "\n".join('"' + line.replace(";", '";"') + '"' for line in CSV.splitlines()).encode(),
        CSV.replace("Šuštar", '"Bud').encode(),
        CSV.replace("Th", "Do").replace(":00;", ":00.250;").encode(),
        CSV.replace("2026-05-07 09:30:00", "7.05.2026 9:30").encode(),
        (OLDER + CSV.partition("\n")[2]).encode(),
        "\n".join(";".join(line.split(";")[::-1]) for line in CSV.splitlines()).encode(),
        XML.encode(),
    ],
    ids=range(13),
)
def test_every_way_of_writing_one_read_gives_the_same(data):
    reading = read_readouts(data, START)
    [row], content = reading.rows, dated(reading.rows[0].content, "UTC")
    assert (row.cards, reading.errors, reading.warnings) == ((8000001,), [], [])
    assert [(each.code, each.time - START) for each in content.punches] == [("31", 300)]
    assert (content.start.time, content.finish.time) == (START, START + 900)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("No;Read on;SIID;Control time\n1;2;3;4", "one station's backup"),
        ("Team,Class\nFoxes,Open", "full detail list"),
        ("<EntryList/>", "ResultList"),
        (CSV.partition("\n")[0], "holds no read-outs"),
        (CSV.replace(";1;31;", ";2;31;"), "Row 2: The row does not have as many punches"),
        (CSV[:-9], "Row 2: A punch's time"),
        (CSV.replace("2026-05-07", "7 May"), "Row 2: The time of reading"),
        (CSV.replace("2026-05-07", "03/08/2026"), "Row 2: The date of reading could have its day or its month first"),
        (XML.replace(">300<", ">1e99<"), "Row 1: '1e99' cannot be read"),
        (XML.replace("2026", "0001"), "cannot be read"),
    ],
    ids=lambda value: value[:20],
)
def test_what_cannot_be_read_is_named(text, cause):
    assert cause in refusal(text.encode())


def test_a_planned_start_of_someone_who_did_not_start_is_no_read():
    start = "<StartTime>2026-05-07T09:00:00Z</StartTime>"
    others = "".join(f"<Result>{start}<Status>{each}</Status></Result>" for each in ("DidNotStart", "Active"))
    reading = read_readouts(XML.replace("</PersonResult>", f"{others}</PersonResult>").encode(), START)
    assert [row.row for row in reading.rows] == [1, 3]


@settings(max_examples=300)
@given(
    st.sampled_from([CSV, XML]), st.integers(0, 330), st.integers(0, 6), st.text('0123456789;:-.T"<\n e', max_size=4)
)
def test_a_mangled_file_gives_reads_that_can_be_dated_or_a_refusal(text, place, length, noise):
    data = (text[:place] + noise + text[place + length :]).encode()
    if not refusal(data):
        assert [dated(row.content, "Europe/Tallinn").period for row in read_readouts(data, START).rows] == [0]


@pytest.mark.parametrize(
    ("dates", "weekday", "window"),
    [
        (["07/05/2026"], "", range(START, START + 60)),
        (["05/07/2026"], "", range(START, START + 60)),
        (["07/05/2026", "01/04/2026"], "", range(START, START + 60)),
        (["07/05/2026"], "Th", range(START, START + 99 * 86400)),
        (["5/7/2026"], "Thu.", range(0)),
        (["05/07/2026", "04/30/2026"], "", range(0)),
    ],
)
def test_the_contest_the_weekdays_or_another_row_tell_the_day_from_the_month(dates, weekday, window):
    header, row = CSV.replace(";Th;", f";{weekday};").splitlines()
    file = "\n".join([header, *(row.replace("2026-05-07", each) for each in dates)])
    reading = read_readouts(file.encode(), START, window)
    assert (reading.errors, reading.rows[0].content.read_at) == ([], START + 1800)


def test_a_start_at_midnight_from_no_station_is_none():
    assert (
        read_readouts(CSV.replace(";1;Th; 09:00:00", ";0;Su; 00:00:00").encode(), START).rows[0].content.start is None
    )


@pytest.mark.parametrize(
    ("finish", "stated", "elapsed"),
    [
        ("07T01:00:00", "46800", 46800),
        ("07T01:00:00", "", 46800),
        ("07T12:15:00", "87300", 87300),
        ("07T12:15:00", "1500", 900),
        ("08T01:00:00", "46800", 46800),
    ],
)
def test_a_finish_that_has_the_starts_date_is_on_the_day_that_its_time_says(finish, stated, elapsed):
    file = XML.replace("07T12:15:00</FinishTime>", f"{finish}</FinishTime><Time>{stated}</Time>")
    content = read_readouts(file.encode(), START).rows[0].content
    assert content.finish.time - content.start.time == elapsed

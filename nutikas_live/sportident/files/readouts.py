"""Reads a file of read-outs: Config+'s list of cards, or an IOF 3.0 ResultList."""

from xml.etree.ElementTree import Element

from nutikas_live.core.i18n import N_
from nutikas_live.formats.format_detection import open_file
from nutikas_live.formats.reading import BadFile, Reading, note
from nutikas_live.sportident.files import config_plus, iof_readouts
from nutikas_live.sportident.files.read_rows import ReadRow
from nutikas_live.sportident.limits import MAX_READS


def read_readouts(data: bytes, now: int, window: range = range(0)) -> Reading[ReadRow]:
    """`window` is when the contest is open, which tells the day from the month in a date such as 07/06/2026."""
    reading: Reading[ReadRow] = Reading()
    source = open_file(data, None, reading)
    if isinstance(source, Element):
        iof_readouts.read(source, now, reading)
    elif isinstance(source, str):
        # Only the owners' details have letters to get wrong, and those are dropped.
        reading.warnings, reading.encoding_warning = [], None
        config_plus.read(source, reading, window)
    else:
        raise BadFile(note(config_plus.OTHER_FILE))
    if len(reading.rows) > MAX_READS:
        raise BadFile(note(N_("A contest has a limit of %(limit)s read-outs."), limit=MAX_READS))
    reading.conclude(N_("The file holds no read-outs."))
    return reading

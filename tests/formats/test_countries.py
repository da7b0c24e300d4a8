"""Countries' codes."""

import pytest

from nutikas_live.formats.countries import ioc_code


@pytest.mark.parametrize(
    ("code", "names"),
    [
        ("EST", "Estonia, Eesti, ee, est, Viro, Эстония"),
        ("LAT", "Latvia, Läti, LV, LVA, LAT"),
        ("GER", "Germany, Deutschland, DEU"),
        ("LTU", "Lietuva"),
        ("NOR", "Norge"),
        ("GBR", "UK, Great Britain, United Kingdom, Scotland"),
        ("CZE", "Czechia, Czech Republic, Česko"),
        ("USA", "U.S.A., United States"),
        ("BRN", "Bahrain, BRN"),
        ("BRU", "Brunei"),
        (None, "Tartu, Europe, EU, 1984"),
    ],
)
def test_a_country_is_known_by_its_names_and_codes(code, names):
    assert {name: ioc_code(name) for name in names.split(", ")} == dict.fromkeys(names.split(", "), code)

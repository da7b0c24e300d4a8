import pytest

from nutikas_live.web.base_map import tile_source


@pytest.mark.parametrize(
    ("address", "source"),
    [
        ("https://tile.example.org/{z}/{x}/{y}.png?key=a;b", "https://tile.example.org"),
        ("https://{s}.tile.example.org/{z}/{x}/{y}.png", "https://*.tile.example.org"),
        ("https://maps-{s}.example.org:8443/{z}/{x}/{y}.png", "https://*.example.org:8443"),
    ],
)
def test_the_policy_names_only_the_tile_server(address, source):
    assert tile_source(address) == source

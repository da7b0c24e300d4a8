import pytest

from nutikas_live.demo import network
from nutikas_live.settings import Settings


@pytest.mark.parametrize(
    ("settings", "listening", "own", "expected"),
    [
        ({}, "127.0.0.1", "192.168.1.5", None),
        ({"host": "localhost"}, "127.0.0.1", "192.168.1.5", None),
        ({"host": "0.0.0.0"}, "127.0.0.1", "192.168.1.5", "http://192.168.1.5:8080"),
        ({"host": "0.0.0.0"}, "127.0.0.1", "127.0.0.1", None),
        ({"host": "10.0.0.7"}, "10.0.0.7", "192.168.1.5", "http://10.0.0.7:8080"),
        ({"public_url": "https://live.example.org"}, "127.0.0.1", "192.168.1.5", "https://live.example.org"),
    ],
)
def test_phones_are_given_an_address_only_if_they_can_reach_it(monkeypatch, settings, listening, own, expected):
    monkeypatch.setattr(network, "_own_address", lambda: own)
    assert network.address_for_phones(Settings(**settings), f"http://{listening}:8080") == expected

import pytest

from nutikas_live.web import assets

SCRIPT = "js/spectator/leaderboard.js"


@pytest.fixture
def edited(monkeypatch, tmp_path):
    """A checkout in which one of the leaderboard's modules has changed since the build."""
    assets.assets_version()
    (path := tmp_path / "dom.js").write_text("// Edited")
    files = assets.asset_files() | {"js/dom.js": path}
    monkeypatch.setattr(assets, "asset_files", lambda: files)
    monkeypatch.setattr(assets, "bundles_are_current", assets.bundles_are_current.__wrapped__)


def test_a_bundle_is_not_used_once_a_module_of_it_has_been_edited(edited):
    assert f"bundles/{SCRIPT}" in assets.asset_files()
    assert assets.asset_url(SCRIPT) == f"/static/{assets.assets_version()}/{SCRIPT}"


@pytest.mark.parametrize(
    ("accepted", "encoding"),
    [
        ("gzip, deflate, br, zstd", "br"),
        ("gzip, deflate", "gzip"),
        ("GZIP; q=0.5, br; q=0.0", "gzip"),
        ("identity", None),
    ],
)
async def test_a_file_comes_in_the_best_encoding_that_is_accepted(site, accepted, encoding):
    reply = await site.nobody.request("GET", assets.asset_url("css/base.css"), headers={"Accept-Encoding": accepted})
    assert reply.headers.get("Content-Encoding") == encoding
    assert await reply.text() == assets.asset_files()["css/base.css"].read_text()

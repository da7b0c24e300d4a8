import pytest

from nutikas_live.rogaine.rules.mentions import Mentions

ANN = Mentions(
    frozenset({"Ann Marie Mägi"}),
    frozenset({"+372 5550 1234", "ann@example.org", "1984"}),
    mates=("Will Oja",),
    others=frozenset({("ann", "tamm")}),
)


@pytest.mark.parametrize(
    ("text", "in_her_team", "elsewhere"),
    [
        ("Ann Marie Mägi fell", "Erased fell", "Erased fell"),
        ("MAGI, Ann Marie: ok", "Erased: ok", "Erased: ok"),
        ("Helistas Ann Ma\u0308gile.", "Helistas Erased.", "Helistas Erased."),
        ("Ann and Will", "Erased and Will", None),
        ("Ann Tamm, Anna, Joanna, Ann-Liis, QR_ANN", None, None),
        ("Ring 55501234 or 5550 1235", "Ring Erased or 5550 1235", "Ring Erased or 5550 1235"),
        (
            "Ann@Example.org, 1984, joann@example.org",
            "Erased, 1984, joann@example.org",
            "Erased, 1984, joann@example.org",
        ),
    ],
)
def test_a_text_loses_only_what_means_the_person(text, in_her_team, elsewhere):
    assert (ANN.from_own_text(text), ANN.from_any_text(text)) == (in_her_team or text, elsewhere or text)


@pytest.mark.parametrize(
    ("name", "left"),
    [("Mägide pere", "Erased pere"), ("ann & will", "Erased & will"), ("Annual", "Annual"), ("A. Mägi", "Erased")],
)
def test_a_teams_name(name, left):
    assert ANN.from_team_name(name) == left

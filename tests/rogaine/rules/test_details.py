import pytest

from nutikas_live.rogaine.rules import details


@pytest.mark.parametrize(
    "typed", ["1984-03-19", "19.3.1984", " 19. 03. 1984. ", "1984/3/19", "19/03/1984", "3/19/1984"]
)
def test_a_birth_as_it_is_typed(typed):
    assert details.birth(typed) == "1984-03-19"


@pytest.mark.parametrize("typed", ["84", "1984-02-30", "1984-00-00", "1884", "19.3.84", "March", "١٩٨٤", "1984-03"])
def test_what_is_no_birth(typed):
    with pytest.raises(ValueError, match="a year or a date"):
        details.birth(typed)


def test_a_date_that_can_be_read_in_two_ways_is_refused():
    with pytest.raises(ValueError, match="two ways"):
        details.birth("09/03/1984")
    assert details.birth("03/03/1984") == "1984-03-03"

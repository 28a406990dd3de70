import pytest

from dispatcher.airport.terminals import is_among

SAME = ["2", "02", "2.0", "T2", "t-2", "Terminal 2", "Terminal2", "Term. 2", "2号航站楼", "N", "North Terminal"]


@pytest.mark.parametrize("name", [*SAME, None, "", "-", "TBA", "n/a"])
def test_spellings_of_our_terminals_and_of_none(name):
    assert is_among(name, ["T2", "North"])


@pytest.mark.parametrize("name", ["1", "20", "2E", "T12", "South", "T", "Terminal"])
def test_other_terminals(name):
    assert not is_among(name, ["2", "N"])
    assert is_among(name, [])

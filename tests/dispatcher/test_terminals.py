import pytest

from dispatcher.terminals import is_among


@pytest.mark.parametrize("name", ["2", "02", "2.0", "T2", "t-2", "Terminal 2", "Term. 2", "2号航站楼", None, ""])
def test_spellings_of_one_terminal(name):
    assert is_among(name, ["T2", "North"])


@pytest.mark.parametrize("name", ["1", "20", "2E", "T12", "South", "T"])
def test_other_terminals(name):
    assert not is_among(name, ["2", "N"])
    assert is_among(name, [])

import pytest
from pydantic import TypeAdapter, ValidationError

from dispatcher.outbound.periods import ArrivalCurve, Profile


def test_arrivals_are_counted_in_whole_numbers():
    """In floats, 100 * 0.29 is just under 29."""
    assert ArrivalCurve([(20, 0), (15, 29), (10, 100)], 5, 10).arrived(100) == [0, 29, 100]


def test_nothing_comes_before_the_first_point_and_everything_by_the_close():
    assert ArrivalCurve([(32, 20), (22, 40)], 5, 10).arrived(50) == [12, 17, 50, 50, 50]
    assert ArrivalCurve([(20, 0), (0, 100)], 5, 10).arrived(8) == [0, 2, 8]


@pytest.mark.parametrize(
    ("points", "cause"), [([[30, 0], [60, 100]], "must fall"), ([[60, 50], [30, 40]], "cannot fall")]
)
def test_a_profile_runs_one_way(points, cause):
    with pytest.raises(ValidationError, match=cause):
        TypeAdapter(Profile).validate_python(points)

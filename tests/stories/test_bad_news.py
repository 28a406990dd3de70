"""Bad news is taken quietly. The wall clock's story is in test_clocks.py, and AIDX's fields are in test_aidx.py."""

import pytest

from tests.support.aidx import at


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        *((each, "until") for each in ("untill", "unitl", "Until", "till", "valid_until")),
        ("form", "from"),
        ("infed", "infeed"),
    ],
)
def test_a_misspelt_field_is_refused_and_an_unknown_one_ignored(json_story, written, meant):
    story = json_story
    story.tell("10:00", on_block="10:00")
    belt = story.flight().carousel
    error = story.order("close", carousel=belt, **{written: "2031-03-04T10:05"})
    assert error.endswith(f"{written!r} is an unknown field; did you mean {meant!r}?")
    assert story.flight().carousel == belt
    assert story.order("close", carousel=belt, reason="jam", source="desk", unit="B", user="anna") is None


def test_a_misspelt_field_is_refused_beside_an_empty_right_one(json_story):
    assert "did you mean 'until'" in json_story.command("r", "close", carousel="1", until=None, untill="10:05").error


def test_a_hidden_flight_keeps_its_belt_and_is_planned_by_its_calculated_time(aidx_story):
    story = aidx_story
    holds = "".join(
        f'<BagCount Location="{hold}">{bags}</BagCount>' for hold, bags in {"H1": 100, "H2": 80, "AC": 180}.items()
    )
    story.leg("08:00", "<SpecialAction>DoNotDisplay</SpecialAction>", scheduled="10:00")
    story.leg(
        "09:00",
        at("ONB", "CAL", story.at("10:25").isoformat()),
        f"<AircraftInfo><Baggage>{holds}</Baggage></AircraftInfo>",
    )
    assert (story.flight().on_block, story.flight().bags) == (story.at("10:25"), 180)
    assert story.flight().do_not_display is story.board()["flights"][0]["do_not_display"] is True

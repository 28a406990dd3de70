import json
import tomllib
from datetime import date
from pathlib import Path

import jsonschema
import pytest

from adapters.schemas import SCHEMAS, schema_text
from dispatcher.planning import Snapshot, whole_file
from dispatcher.traffic import generate_day
from tests.support.airports import EXAMPLES, example_airport

FOLDER = Path(__file__).parents[2] / "schemas"
ETA = {"type": "eta", "flight": "CX300", "scheduled": "2025-12-19T06:00+08:00", "time": "2025-12-19T06:12+08:00"}
HUB = tomllib.loads((EXAMPLES / "hub.toml").read_text())


def accepts(name, value):
    validator = jsonschema.Draft202012Validator
    schema = json.loads(schema_text(name))
    validator.check_schema(schema)
    return validator(schema).is_valid(value)


def test_the_published_schemas_are_current():
    published = {path.name: path.read_text() for path in FOLDER.iterdir()}
    current = {f"{name}.schema.json": schema_text(name) for name in SCHEMAS}
    assert published == current, "run `dispatcher schema --out schemas`"


@pytest.mark.parametrize(
    ("name", "value", "valid"),
    [
        ("events", ETA, True),
        ("events", [ETA | {"bags": 212, "crew": 9}], True),
        ("events", ETA | {"bags": -1}, False),
        ("events", ETA | {"flight": "CX/300"}, False),
        ("events", {"type": "eta", "flight": "CX300", "scheduled": ETA["scheduled"]}, False),
        ("events", {"type": "cancelled", "flight": "CX300"}, False),
        ("commands", {"type": "close", "request_id": "r", "carousel": "4", "from": "2025-12-19T06:00"}, True),
        ("commands", {"type": "set_weight", "request_id": "r", "weight": 2}, False),
        ("commands", {"request_id": "r", "weight": 0.5}, False),
        ("airport", HUB, True),
        ("airport", HUB | {"timzone": "UTC"}, False),
        ("airport", HUB | {"handling": HUB["handling"] | {"hitch_minutes": -1}}, False),
    ],
)
def test_the_schemas_tell_sound_input_from_bad(name, value, valid):
    assert accepts(name, value) is valid


def test_a_plan_fits_its_schema():
    airport = example_airport()
    window = whole_file(generate_day(airport, date(2026, 3, 2), seed=1)[:5], airport)
    plan = json.loads(Snapshot(window, window.solution()).plan.model_dump_json())
    assert plan["assignments"]
    assert accepts("plan", plan)
    assert not accepts("plan", plan | {"assignments": [{"id": "CX300"}]})

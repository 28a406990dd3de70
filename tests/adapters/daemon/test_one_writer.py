"""Only the coordinator can change the daemon's core."""

import ast
import asyncio
from pathlib import Path

import adapters
from dispatcher.rolling import Dispatcher

ADAPTERS = Path(adapters.__file__).parent


def modules_naming(*names):
    """The modules of the running daemon that import one of these names or use it as an attribute."""
    found = set()
    for package in "daemon", "demo", "mqtt", "web":
        for path in (ADAPTERS / package).rglob("*.py"):
            for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
                if isinstance(node, ast.Attribute) and node.attr in names:
                    found.add(path.stem)
                if isinstance(node, ast.alias) and node.name in names:
                    found.add(path.stem)
    return found


def test_only_the_coordinator_gets_a_core():
    assert modules_naming("Dispatcher") == {"recovery"}
    assert modules_naming("recover", "_core") == {"coordinator"}


async def test_the_coordinator_exposes_neither_its_core_nor_its_lock(parts):
    guarded = [
        name
        for name in dir(parts.coordinator)
        if isinstance(getattr(parts.coordinator, name), Dispatcher | asyncio.Lock)
    ]
    assert guarded == ["_core", "_lock"]

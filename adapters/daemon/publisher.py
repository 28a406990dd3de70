"""Turns plans, replies and refusals into MQTT messages."""

import json
from collections.abc import Iterable, Mapping

from adapters.messages import excerpt
from adapters.mqtt.link import OFFLINE, ONLINE
from adapters.mqtt.outbox import Outbox
from adapters.mqtt.topics import Topics
from dispatcher.commands import Reply
from dispatcher.planning import Alternatives, Assignment, Plan

_REASONS_SHOWN = 20


class Publisher:
    def __init__(self, topics: Topics, outbox: Outbox) -> None:
        self._topics = topics
        self._outbox = outbox
        self._assignments: dict[str, bytes] = {}
        # Retained topics go out in this order, so whoever sees "online" has already been sent the plan.
        for group in ("assignments", "aidx", "plan", "alternatives", "status"):
            outbox.retain(group, {})

    def plan(self, plan: Plan, lingering: Mapping[str, str]) -> None:
        """`lingering` holds the assignments, by flight id, that stay retained although they have left the plan."""
        assignments = {**lingering, **{entry.id: entry.model_dump_json() for entry in plan.assignments}}
        self._assignments = {self._topics.assignment(key): text.encode() for key, text in assignments.items()}
        self._outbox.retain("assignments", self._assignments)
        self._outbox.retain("plan", {self._topics.plan: plan.model_dump_json().encode()})

    def assignments(self, assignments: Iterable[Assignment]) -> None:
        """Replaces some assignments of the last plan until the next, and sends them first."""
        news = {self._topics.assignment(entry.id): entry.model_dump_json().encode() for entry in assignments}
        self._assignments = self._assignments | news
        self._outbox.retain("assignments", self._assignments)
        self._outbox.hurry(news)

    def clear_assignments(self, flight_ids: Iterable[str]) -> None:
        cleared = set(map(self._topics.assignment, flight_ids))
        self._assignments = {topic: text for topic, text in self._assignments.items() if topic not in cleared}
        self._outbox.retain("assignments", self._assignments)

    def is_commitment_confirmed(self, flight_id: str) -> bool:
        payload = self._outbox.confirmed(self._topics.assignment(flight_id))
        try:
            return payload is not None and json.loads(payload)["state"] == "committed"
        except (ValueError, LookupError, TypeError):  # another client's message
            return False

    def alternatives(self, alternatives: Alternatives) -> None:
        self._outbox.retain("alternatives", {self._topics.alternatives: alternatives.model_dump_json().encode()})

    def aidx(self, messages: Mapping[str, bytes]) -> None:
        self._outbox.retain("aidx", {self._topics.aidx(flight_id): xml for flight_id, xml in messages.items()})

    def withdraw_aidx(self, flight_id: str, message: bytes) -> None:
        self._outbox.send(self._topics.aidx(flight_id), message)

    def status(self, online: bool) -> None:
        self._outbox.retain("status", {self._topics.status: ONLINE if online else OFFLINE})

    def reply(self, request_id: str, reply: Reply) -> None:
        self._outbox.send(self._topics.reply(request_id), reply.to_json().encode())

    def rejection(self, topic: str, payload: bytes, reasons: list[str]) -> None:
        reason = "; ".join(reasons[:_REASONS_SHOWN])
        if len(reasons) > _REASONS_SHOWN:
            reason += f"; and {len(reasons) - _REASONS_SHOWN} more"
        rejection = {"reason": reason, "topic": topic, "message": excerpt(payload)}
        self._outbox.send(self._topics.rejected, json.dumps(rejection).encode())

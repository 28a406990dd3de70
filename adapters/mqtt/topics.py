"""The names of one airport's topics."""

from urllib.parse import quote


class Topics:
    def __init__(self, airport_code: str) -> None:
        self.root = f"baggage/{_level(airport_code)}"
        self.events = f"{self.root}/events"
        self.commands = f"{self.root}/commands"
        self.plan = f"{self.root}/plan"
        self.alternatives = f"{self.root}/alternatives"
        self.rejected = f"{self.root}/rejected"
        self.status = f"{self.root}/status"
        # `events/#` matches `events` too. A second subscription could deliver each message twice.
        self.inbound = (f"{self.events}/#", self.commands)
        self.per_flight = (f"{self.root}/assignments/+", f"{self.root}/aidx/+")

    def assignment(self, flight_id: str) -> str:
        return f"{self.root}/assignments/{_level(flight_id)}"

    def aidx(self, flight_id: str) -> str:
        return f"{self.root}/aidx/{_level(flight_id)}"

    def reply(self, request_id: str) -> str:
        return f"{self.root}/replies/{_level(request_id)}"

    def family(self, topic: str) -> str:
        """One of our topics, with + in the place of a flight's or a request's id."""
        name, has_id, _ = topic.removeprefix(f"{self.root}/").partition("/")
        return f"{self.root}/{name}/+" if has_id else topic

    def is_per_flight(self, topic: str) -> bool:
        return self.family(topic) in self.per_flight


def _level(text: str) -> str:
    """Percent-encodes whatever could add a level, act as a wildcard or make a broker drop the connection."""
    return "".join(
        each if each.isprintable() and each not in "/+#" else quote(each, safe="", errors="surrogatepass")
        for each in text
    )

"""A stretch of network between a daemon and one of our servers, which a test can cut."""

import socket
import threading
from contextlib import suppress


class Relay:
    """Passes connections on to `port`. With `refuses_mqtt_5` it makes a broker look like one that has only 3.1.1."""

    def __init__(self, port, refuses_mqtt_5=False):
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]
        self.lose_answer_to = None
        """The next request that holds these bytes arrives, but its connection ends in place of the answer."""
        self._target, self._refuses_mqtt_5 = port, refuses_mqtt_5
        self._passing, self._is_refusing = threading.Event(), False
        self._sockets, self._doomed = [], set()

    def __enter__(self):
        self.mend()
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        _hang_up(self._listener, *self._sockets)
        self.mend()

    def reroute(self, url):
        return url.replace(f":{self._target}", f":{self.port}")

    def silence(self):
        """Neither side hears any more of the other, not even that it has hung up."""
        self._passing.clear()

    def refuse(self):
        self._is_refusing = True
        _hang_up(*self._sockets)

    def mend(self):
        self._is_refusing = False
        self._passing.set()

    def _accept(self):
        with suppress(OSError):
            while client := self._listener.accept()[0]:
                server = socket.socket()
                self._sockets += client, server
                if self._is_refusing or server.connect_ex(("127.0.0.1", self._target)):
                    _hang_up(client, server)
                    continue
                for each in client, server:  # before a thread can close them
                    each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                for source, sink in (client, server), (server, client):
                    threading.Thread(target=self._pass_on, args=(source, sink), daemon=True).start()

    def _pass_on(self, source, sink):
        with suppress(OSError):
            while (data := source.recv(1 << 16)) and source not in self._doomed:
                self._passing.wait()
                if self._refuses_mqtt_5 and b"\x00\x04MQTT\x05" in data[:12]:
                    break
                if self.lose_answer_to and self.lose_answer_to in data:
                    self.lose_answer_to = None
                    self._doomed.add(sink)
                sink.sendall(data)
        self._passing.wait()
        _hang_up(source, sink)


def _hang_up(*sockets):
    for each in sockets:
        with suppress(OSError):
            each.shutdown(socket.SHUT_RDWR)
        each.close()

"""The console of a daemon that loses the lead and gets it back."""

from contextlib import closing

from playwright.sync_api import expect

from adapters.journal.address import DatabaseAddress
from adapters.journal.postgres.lock import LeaderLock
from tests.support.mosquitto import Listener, Mosquitto, wait_until
from tests.support.terminal import Terminal, event, tell, wait_online

LEADER = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE application_name = 'dispatcher TRM leader'"


def ousts(rival, postgresql):
    """The daemon may get the lock back before its rival asks."""
    postgresql.run(LEADER)
    return rival.try_acquire()


def test_a_standby_says_so_in_place_of_its_old_plan(page, tmp_path, postgresql, database_url):
    with (
        Mosquitto(tmp_path) as broker,
        Listener(broker.port) as listener,
        Terminal(tmp_path, broker.url, state=database_url) as terminal,
    ):
        wait_online(listener)
        tell(listener, event("on_block", "XA1", 0))
        page.goto(terminal.console)
        expect(page.locator(".bar")).to_have_count(1)
        with closing(LeaderLock(DatabaseAddress.parse(database_url), "TRM")) as rival:
            wait_until(lambda: ousts(rival, postgresql), what="the lock")
            expect(page.locator("#connection")).to_have_text("Standby")
            expect(page.locator("#warnings")).to_contain_text("another one leads TRM")
            expect(page.locator("#timeline")).to_have_text("This is the standby. The leader has the plan.")
        expect(page.locator("#connection")).to_have_text("Live")
        expect(page.locator(".bar")).to_have_count(1)

import pytest

from adapters.mqtt.losses import Losses


@pytest.fixture
def clock():
    return [1000.0]


@pytest.fixture
def losses(clock):
    return Losses(lambda: clock[0])


def test_a_broker_that_restarts_again_and_again_is_no_clash(losses):
    for _ in range(3):
        losses.lost(50_000)
        assert not losses.is_clash
        assert not losses.forbids(50_000)
        losses.unreachable()


def test_a_slow_rival_is_waited_for_longer_and_a_rare_loss_is_no_clash(losses, clock):
    for _ in range(3):
        assert not losses.is_clash
        clock[0] += 10
        losses.lost(0)
    assert (losses.is_clash, losses.settle_seconds) == (True, 20)
    clock[0] += 60
    assert not losses.is_clash
    losses.lost(0)
    assert not losses.is_clash


def test_a_size_that_ends_the_connection_is_held_back_and_tried_again_later(losses, clock):
    losses.accepted(9_000)
    losses.lost(30_000)
    losses.lost(30_000)
    assert not losses.is_clash
    assert [bool(losses.forbids(size)) for size in (9_000, 15_000, 29_000)] == [False, False, True]
    losses.lost(15_000)
    assert [bool(losses.forbids(size)) for size in (9_000, 15_000)] == [False, True]
    clock[0] += 31
    assert not losses.forbids(30_000)
    losses.accepted(30_000)
    losses.lost(40_000)
    assert not losses.forbids(40_000)

import threading

from dispatcher.cached import cached_property


class Slow:
    def __init__(self, barrier):
        self.barrier, self.calls = barrier, 0

    @cached_property
    def value(self):
        self.calls += 1
        return self.barrier.wait(5)


def test_two_objects_compute_their_property_at_once_and_only_once():
    barrier = threading.Barrier(2)
    first, second = Slow(barrier), Slow(barrier)
    other = threading.Thread(target=lambda: second.value)
    other.start()
    assert first.value in (0, 1)
    other.join()
    assert (first.value + second.value, first.calls, second.calls) == (1, 1, 1)

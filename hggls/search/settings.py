"""The search's parameters. They are not public: the benchmarks vary them to choose the defaults."""

from hggls.native.structs import Struct


class Settings(Struct):
    """Temperatures, penalties and slack are in units of `Worker.scale`; efforts, in steps for each movable flight."""

    alpha: float = 0.3
    """GRASP picks among the routes that are within this share of the flight's cheapest."""
    thesis_alpha: float = 0.003
    """The same for the thesis's GRASP, where it is a share of the whole plan so far."""
    max_dist: float = 3
    """The thesis's local search tries stations within so many minutes' drive of the current one."""
    max_time: int = 20
    """Two flights may swap carousels if they arrive within so many minutes of each other."""
    local_search: bool = True
    guided_effort: float = 0.5
    """How many penalties one guided search gives, for each movable flight."""
    penalty: float = 0.1

    ejection_share: float = 0.45
    takeover_share: float = 0.35
    segment_swap_share: float = 0.1
    reorder_share: float = 0.01
    defer_share: float = 0.1
    """It counts only where a flight may be deferred."""
    pairing_share: float = 0.35
    """It counts only where overload is charged."""
    focus: float = 0.8
    """How often a step starts from the one of two random flights with more excess cost, and not from any."""
    slack: float = 0.25
    """How far above the limit a station's lower bound may be: a flight can gain by delaying another."""
    hot: float = 0.12
    """The starting temperature of LNS on a newly constructed plan."""
    warm: float = 0.045
    """The same on a child, or on the best plan."""
    cold: float = 0.008
    """The final temperature."""
    initial_effort: float = 108
    effort: float = 130
    child_effort: float = 100

    pool_size: int = 4
    largest_pool: int = 24
    patience: float = 4
    """A pool stalls after so many children, for each of its members, that did not beat its best."""
    segment_length: int = 42
    """The mean number of flights that a child takes from its second parent, unless that is over half of them."""
    recombination: bool = True
    crossover: bool = True
    group_relinking: bool = True

    anneal_hot: float = 0.7
    anneal_cold: float = 0.015
    anneal_swap_share: float = 0.6

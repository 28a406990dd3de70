"""The default method: pack, lower the peaks, and anneal."""

import numpy as np

from dispatcher.outbound.makeup.options import NONE
from dispatcher.outbound.makeup.search.annealing import anneal
from dispatcher.outbound.makeup.search.packing import lower_peaks, place_all
from dispatcher.outbound.makeup.search.team import Draft, Team


def search(team: Team) -> Draft:
    kept = team.tables.earlier_option.values
    earlier = np.where(kept == NONE, NONE, team.tables.earlier_carousel.values)
    placed = place_all(team, team.measure(earlier, np.maximum(kept, 0), screen_by=team.judge))
    return min(placed, anneal(team, lower_peaks(team, placed)), key=lambda draft: draft.rank)

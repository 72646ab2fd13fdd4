"""How often each variant of each move is drawn: more often where it has paid (adaptive operator selection)."""

from collections.abc import Collection

import numpy as np

from ..._model.options import MOVES
from ..kernels.arrays import Flags, Floats, Ints, blank, copied
from ..kernels.board.placing import LEAN_LATE
from ..kernels.board.state import STEPS_PER_TRY, Tallies, Tally
from ..kernels.moves.neighbourhood import MIX_SIZE
from ..kernels.moves.variants import (
    EJECTION_CHAIN,
    FAR,
    NEAR,
    TAIL_EXCHANGE,
    VARIANTS_PER_KIND,
    kind_of,
    lean_of,
    reach_of,
)

_VARIANT = np.arange(len(MOVES) * VARIANTS_PER_KIND)
KIND = kind_of(_VARIANT)
_FURTHEST = np.where(KIND == TAIL_EXCHANGE, NEAR, FAR)
_EXISTS = (reach_of(_VARIANT) <= _FURTHEST) & (lean_of(_VARIANT) <= LEAN_LATE)
CONSTRUCTION_CHAINS = len(_VARIANT) - 1  # an unused variant, whose tally counts the chains that construction tries
QUEUE_MOVES = len(_VARIANT)  # one tally more, for the queue

_EVEN_SHARE = 0.15  # keeps trying what has not paid so far
_TAIL_SHARE = 0.04  # more for each tail exchange: a free one earns nothing itself, but opens slots for other moves
_PRIOR_STEPS = 10_000  # every variant starts as if it had earned one move in so many steps
_DAMPING = 0.5  # the exponent on what a variant has earned, so that none takes over
_TRIES_TO_TELL = 20_000  # a variant that is not among so many has nothing to act on, as with only one team
_NEWS = 0.2  # of the tries behind a table: fewer new ones would hardly change it


def no_tallies() -> Tallies:
    return blank(Tally, QUEUE_MOVES + 1)


class MoveMix:
    def __init__(self, tallies: Tallies, without: Collection[str]) -> None:
        self._earlier = copied(tallies)
        self._allowed = _EXISTS & np.array([name not in without for name in MOVES])[KIND]
        self._tables: dict[bool, tuple[int, Ints]] = {}  # with the count of tries at which each is out of date

    @property
    def is_empty(self) -> bool:
        """Whether every move is switched off."""
        return not self._allowed.any()

    def draws(self, recent: Tallies, *, chains: bool = True) -> Ints:
        """The table that the kernels draw from. Empty if every move is switched off."""
        tries = int(recent["tried"].sum())
        if chains not in self._tables or tries >= self._tables[chains][0]:
            known = tries + int(self._earlier["tried"].sum())
            allowed = self._allowed & (chains | (KIND != EJECTION_CHAIN))
            self._tables[chains] = tries + int(_NEWS * known), self._drawn_from(allowed, recent)
        return self._tables[chains][1]

    def _drawn_from(self, allowed: Flags, recent: Tallies) -> Ints:
        if not allowed.any():
            return _VARIANT[:0]
        keys = "tried", "improving", "uphill", "shifted", "looks"
        tried, improving, uphill, shifted, looks = ((self._earlier[key] + recent[key])[:QUEUE_MOVES] for key in keys)
        steps = STEPS_PER_TRY * tried + shifted + looks
        earned = ((improving + uphill + 1) / (steps + _PRIOR_STEPS)) ** _DAMPING
        may_act = (tried > 0) | (tried.sum() < _TRIES_TO_TELL)
        earned = np.where(allowed & may_act, earned, 0)
        shares = (1 - _EVEN_SHARE) * earned / (earned.sum() or 1)
        shares[allowed] += _EVEN_SHARE / allowed.sum()
        shares[(KIND == TAIL_EXCHANGE) & (earned > 0)] += _TAIL_SHARE
        return _table(shares)


def _table(shares: Floats) -> Ints:
    """Each variant as often as its share."""
    middles = (np.arange(MIX_SIZE) + 0.5) * shares.sum() / MIX_SIZE
    return np.searchsorted(np.cumsum(shares), middles)


def single_move(kind: int, tallies: Tallies) -> Ints:
    """A table of one kind's variants, as often as each was tried."""
    tried = tallies["tried"][:QUEUE_MOVES]
    return _table(np.where(_EXISTS & (kind == KIND), tried + 1, 0))

"""How often each variant of each move is drawn: more often where it has paid."""

from collections.abc import Collection

import numpy as np

from .._kernels.arrays import Flags, Floats, blank, copied
from .._kernels.board.state import STEPS_PER_TRY, Tallies, Tally
from .._kernels.moves.neighbourhood import EJECTION_CHAIN, MIX_SIZE, TAIL_EXCHANGE, VARIANTS_PER_KIND
from .._model.options import MOVES
from .._model.values import Ints

_VARIANT = np.arange(len(MOVES) * VARIANTS_PER_KIND)
KIND, _REACH, _LEAN = _VARIANT // VARIANTS_PER_KIND, _VARIANT // 4 % 4, _VARIANT % 4
_EXISTS = (_REACH < np.where(KIND == TAIL_EXCHANGE, 1, 3)) & (_LEAN < 3)
CONSTRUCTION_CHAINS = len(_VARIANT) - 1  # an unused variant, whose tally counts the chains that construction tries
QUEUE_MOVES = len(_VARIANT)  # one tally more, for the queue

_EVEN_SHARE = 0.15  # keeps trying what has not paid so far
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
        tally = {key: (self._earlier[key] + recent[key])[:QUEUE_MOVES] for key in keys}
        earned = (tally["improving"] + tally["uphill"] + 1) / (
            STEPS_PER_TRY * tally["tried"] + tally["shifted"] + tally["looks"] + 10_000
        )
        earned **= 0.5
        # A variant that is never tried has nothing to act on, such as another team where there is only one.
        earned *= allowed * ((tally["tried"] > 0) | (tally["tried"].sum() < 20_000))
        shares = (1 - _EVEN_SHARE) * earned / max(earned.sum(), 1e-300) + _EVEN_SHARE * allowed / allowed.sum()
        # Free tail exchanges earn nothing themselves, but open slots for the other moves.
        shares[KIND == TAIL_EXCHANGE] += 0.04 * (earned[KIND == TAIL_EXCHANGE] > 0)
        return _table(shares)


def _table(shares: Floats) -> Ints:
    return np.searchsorted(np.cumsum(shares), (np.arange(MIX_SIZE) + 0.5) * shares.sum() / MIX_SIZE)


def single_move(kind: int, tallies: Tallies) -> Ints:
    """A table of one kind's variants, as often as each was tried."""
    return _table((_EXISTS & (kind == KIND)) * (tallies["tried"][:QUEUE_MOVES] + 1))

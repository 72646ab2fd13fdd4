"""Each variant of each move is drawn more often where it has paid (adaptive operator selection)."""

from collections.abc import Collection, Mapping

import numpy as np

from ..._model.options import GREEDY_FUNCTIONS, MOVES
from ..._model.options.parameters import DEFAULTS
from ..kernels.arrays import Flags, Floats, Ints, blank, copied
from ..kernels.board.placing import LEAN_LATE
from ..kernels.board.state import STEPS_PER_TRY, Tallies, Tally
from ..kernels.moves.neighbourhood import MIX_SIZE
from ..kernels.moves.variants import (
    EJECTION_CHAIN,
    FAR,
    FIRST_OWN,
    NEAR,
    TAIL_EXCHANGE,
    VARIANTS_PER_KIND,
    kind_of,
    lean_of,
    reach_of,
)

CONSTRUCTION_CHAINS = FIRST_OWN * VARIANTS_PER_KIND - 1  # an unused variant: its tally is for construction's chains
QUEUE_MOVES = -1  # one tally more than there are variants, for the queue

_EVEN_SHARE = 0.2  # keeps trying what has not paid so far
_TAIL_SHARE = 0.025  # more for each tail exchange: a free one earns nothing itself, but opens slots for other moves
_PRIOR_STEPS = 10_000  # every variant starts as if it had earned one move in so many steps
_DAMPING = 0.5  # the exponent on what a variant has earned, so that none takes over
_TRIES_TO_TELL = 20_000  # a variant that is not among so many has nothing to act on, as with only one team
_NEWS = 0.2  # of the tries behind a table: fewer new ones would hardly change it


class Repertoire:
    """It holds the moves, greedy functions and parameters with which a run searches.

    `own` has the address of each of the user's compiled moves, by name.
    """

    def __init__(
        self,
        without: Collection[str] = (),
        parameters: Mapping[str, float] | None = None,
        own: Mapping[str, int] | None = None,
    ) -> None:
        own = own or {}
        self.parameters = {**DEFAULTS, **(parameters or {})}
        self.greedy_functions = [name for name in GREEDY_FUNCTIONS if name not in without]
        self.moves = (*MOVES, *own)
        self.addresses = np.array(list(own.values()), dtype=np.int64)
        self.chain_depth = 0 if MOVES[EJECTION_CHAIN] in without else int(self.parameters["chain_depth"])
        variant = np.arange(len(self.moves) * VARIANTS_PER_KIND)
        self.kind = kind_of(variant)
        furthest = np.where((self.kind == TAIL_EXCHANGE) | (self.kind >= FIRST_OWN), NEAR, FAR)
        self._exists = (reach_of(variant) <= furthest) & (lean_of(variant) <= LEAN_LATE)
        is_on = np.array([name not in without for name in self.moves])
        is_on[EJECTION_CHAIN] = self.chain_depth > 0
        self.allowed = self._exists & is_on[self.kind]
        self.has_built_in_moves = bool(is_on[:FIRST_OWN].any())

    def no_tallies(self) -> Tallies:
        return blank(Tally, len(self.kind) + 1)

    def variants_of(self, kind: int) -> Ints:
        return np.flatnonzero(self._exists & (self.kind == kind))

    def single_move(self, kind: int, tallies: Tallies) -> Ints:
        """Return a table of one kind's variants, as often as each was tried."""
        variants = self.variants_of(kind)
        return variants[_table(tallies["tried"][variants] + 1.0)]


class MoveMix:
    def __init__(self, tallies: Tallies, repertoire: Repertoire) -> None:
        self._earlier = copied(tallies)
        self.repertoire = repertoire
        self._tables: dict[bool, tuple[int, Ints]] = {}  # with the count of tries at which each is out of date

    def draws(self, recent: Tallies, *, chains: bool = True) -> Ints:
        """Return the table that the kernels draw from. It is empty if every move is switched off."""
        tries = int(recent["tried"].sum())
        if chains not in self._tables or tries >= self._tables[chains][0]:
            known = tries + int(self._earlier["tried"].sum())
            allowed = self.repertoire.allowed & (chains | (self.repertoire.kind != EJECTION_CHAIN))
            self._tables[chains] = tries + int(_NEWS * known), self._drawn_from(allowed, recent)
        return self._tables[chains][1]

    def _drawn_from(self, allowed: Flags, recent: Tallies) -> Ints:
        if not allowed.any():
            return np.zeros(0, dtype=np.int64)
        keys = "tried", "improving", "uphill", "shifted", "looks"
        tried, improving, uphill, shifted, looks = ((self._earlier[key] + recent[key])[:QUEUE_MOVES] for key in keys)
        steps = STEPS_PER_TRY * tried + shifted + looks
        earned = ((improving + uphill + 1) / (steps + _PRIOR_STEPS)) ** _DAMPING
        may_act = (tried > 0) | (tried.sum() < _TRIES_TO_TELL)
        earned = np.where(allowed & may_act, earned, 0)
        shares = (1 - _EVEN_SHARE) * earned / (earned.sum() or 1)
        shares[allowed] += _EVEN_SHARE / allowed.sum()
        shares[(self.repertoire.kind == TAIL_EXCHANGE) & (earned > 0)] += _TAIL_SHARE
        return _table(shares)


def _table(shares: Floats) -> Ints:
    """List each variant as often as its share."""
    middles = (np.arange(MIX_SIZE) + 0.5) * shares.sum() / MIX_SIZE
    return np.searchsorted(np.cumsum(shares), middles)

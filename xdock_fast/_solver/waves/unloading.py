"""This module says how soon the inbound teams can have done a given amount of work."""

import numpy as np

from ..dock.crews import less_work, teams_at
from ..dock.dock import Dock
from ..kernels.arrays import Floats, Ints
from ..kernels.duty import Duty
from ..kernels.infinity import NEVER

_ROUNDING = 1e-9  # far above float64's error in these sums, as a share of all the team time


class _Total:
    """It is a rate that changes in steps, summed from `opens` to `closes`."""

    def __init__(self, rate: Duty, opens: int, closes: int) -> None:
        within = (opens < rate.begins) & (rate.begins < closes)
        self.times = np.concatenate([[opens], rate.begins[within], [closes]])
        self._rates = teams_at(rate, self.times).astype(float)
        self.totals = np.append(0, np.cumsum(self._rates[:-1] * np.diff(self.times)))

    def by(self, times: Ints) -> Floats:
        step = np.searchsorted(self.times, times, "right") - 1
        return self.totals[step] + self._rates[step] * (times - self.times[step])

    def reaches(self, totals: Floats) -> Floats:
        """Return how long after opening each total is first reached, or the time until closing if it never is."""
        step = np.maximum(np.searchsorted(self.totals, totals) - 1, 0)
        rest = (totals - self.totals[step]) / np.maximum(self._rates[step], 1)
        return np.clip(self.times[step] - self.times[0] + rest, 0, self.times[-1] - self.times[0])


class Unloading:
    """The teams on this duty count as a fluid: together they may work on any of these jobs that has arrived.

    No real plan gets more of the jobs' work done by any time. `opens` is their first arrival.
    """

    def __init__(self, dock: Dock, jobs: Ints, duty: Duty) -> None:
        arrival = dock.earliest[jobs]
        duration = dock.duration[jobs]
        self.opens = int(arrival.min())
        self.work = int(duration.sum())
        closes = int((dock.latest[jobs] + duration).max())
        nobody = Duty(np.array([-NEVER]), np.zeros(1, dtype=np.int64))
        lacking = less_work(nobody, arrival, arrival + duration)
        self._offered = _Total(Duty(lacking.begins, -lacking.teams), self.opens, closes)  # with a team for each job
        self._team_time = _Total(duty, self.opens, closes)
        self._idle = np.maximum.accumulate(self._team_time.by(self._offered.times) - self._offered.totals)

    def idle_by(self, arrivals: Ints) -> Floats:
        """Return the team time that has gone unused by each of these jobs' arrivals."""
        return self._idle[np.searchsorted(self._offered.times, arrivals, "right") - 1]

    def time_for(self, work: Floats) -> Floats:
        """Return the time since opening.

        So much work must have been offered, and team time that went unused until then is lost.
        """
        last_short = np.maximum(np.searchsorted(self._offered.totals, work) - 1, 0)
        return np.maximum(self._team_time.reaches(work + self._idle[last_short]), self._offered.reaches(work))

    def whole_time_for(self, work: Ints) -> Ints:
        """No plan has done so much sooner: its teams are a special case of the fluid, and its ends are whole numbers.

        It asks for a little less work, since an error in the last digit could carry the answer over a whole break.
        """
        margin = _ROUNDING * (self._team_time.totals[-1] + self.work)
        return self.opens + np.ceil(self.time_for(work - margin)).astype(np.int64)

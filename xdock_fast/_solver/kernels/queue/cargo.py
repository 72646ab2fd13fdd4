"""This module says which truck needs each source first, and so what each truck adds to the wait for cargo."""

from ..jit import inline
from .state import OUTBOUND, ChangedPlaces, Queue

_LINKS_A_STEP = 8  # so many take about as long to follow as one job takes to serve


@inline
def is_fluid(queue: Queue) -> bool:
    """Tell whether the inbound side counts as one fast team, which unloads the sources as the trucks need them."""
    return len(queue.unloaded_by) > 0


@inline
def _soonest_truck(queue: Queue, source: int) -> int:
    job = queue.jobs[source]
    place = len(queue.order)
    queue.state[0].steps += (job.end_link - job.first_link) // _LINKS_A_STEP
    for link in range(job.first_link, job.end_link):
        place = min(place, queue.place[queue.links[link]])
    return queue.order[place] if place < len(queue.order) else place


@inline
def find_first_trucks(queue: Queue) -> None:
    for truck in range(len(queue.first_truck), len(queue.cargo)):
        queue.cargo[truck] = 0
    for source in range(len(queue.first_truck)):
        queue.first_truck[source] = _soonest_truck(queue, source)
        queue.cargo[queue.first_truck[source]] += queue.jobs[source].duration


@inline
def _hand_to(queue: Queue, source: int, truck: int) -> None:
    work = queue.jobs[source].duration
    queue.cargo[queue.first_truck[source]] -= work
    queue.cargo[truck] += work
    queue.first_truck[source] = truck


@inline
def hand_over(queue: Queue, truck: int) -> None:
    """A truck that has moved takes sources from those that it passed, or leaves them to those that passed it."""
    job = queue.jobs[truck]
    state = queue.state[0]
    place = queue.place[truck]
    state.steps += (job.end_link - job.first_link) // _LINKS_A_STEP
    for link in range(job.first_link, job.end_link):
        source = queue.links[link]
        first_truck = queue.first_truck[source]
        if queue.place[first_truck] >= place:
            queue.handed[state.handed] = source
            queue.handed[state.handed + 1] = first_truck
            state.handed += 2
            _hand_to(queue, source, _soonest_truck(queue, source) if first_truck == truck else truck)


@inline
def hand_back(queue: Queue) -> None:
    """Undo what the open move did to the first trucks."""
    state = queue.state[0]
    while state.handed > 0:
        state.handed -= 2
        _hand_to(queue, queue.handed[state.handed], queue.handed[state.handed + 1])


@inline
def gather_cargo(queue: Queue) -> None:
    """Give each truck the time at which the sources that it needs first are ready."""
    sources = len(queue.first_truck)
    for number in range(sources, len(queue.cargo)):
        queue.cargo[number] = 0
    for source in range(sources):
        truck = queue.first_truck[source]
        queue.cargo[truck] = max(queue.cargo[truck], queue.cargo[source])
    queue.state[0].steps += 2 * sources // _LINKS_A_STEP


@inline
def felt_outbound(queue: Queue, change: ChangedPlaces) -> ChangedPlaces:
    """Return the places from the first truck that may feel a change, to the last whose own sources were moved."""
    first, last = len(queue.order), 0
    for place in range(change.first, len(queue.first_truck)):
        truck_place = queue.place[queue.first_truck[queue.order[place]]]
        first = min(first, truck_place)
        if place <= change.last:
            last = max(last, truck_place)
    return ChangedPlaces(OUTBOUND, first, last)

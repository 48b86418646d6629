"""Making an episode simpler, for as long as it still shows a fault."""

from collections.abc import Callable, Iterator, Sequence

from .episodes import Episode, InputChange, SearchStep, merged

#: Gives simpler episodes that differ at one step, the boldest first.
Simplifier = Callable[[Episode, int], Iterator[Episode]]


def shrinking(
    episode: Episode,
    simplifiers: Sequence[Simplifier],
    attempt: Callable[[Episode], Episode | None],
    has_time: Callable[[], bool],
) -> Iterator[Episode]:
    """Ever simpler episodes, in one pass over the steps. `attempt` gives the part that shows the fault, or None."""
    position = 0
    while position < len(episode) and has_time():
        proposals = (each for simplify in simplifiers for each in simplify(episode, position))
        if simpler := next((kept for each in proposals if has_time() and (kept := attempt(each))), None):
            yield (episode := simpler)
        else:
            position += 1


def thinned(episode: Episode, shows: Callable[[Episode], bool], has_time: Callable[[], bool]) -> Iterator[Episode]:
    """Ever simpler episodes, for one with hundreds of changes. It leaves out ever smaller groups of inputs."""
    inputs = list(dict.fromkeys(name for step in episode for name, _ in step.changes))
    size = len(inputs)
    while size > 1 and inputs:
        size, kept = (min(size, len(inputs)) + 1) // 2, []
        for first in range(0, len(inputs), size):
            gone = set(inputs[first : first + size])
            simpler = tuple(s._replace(changes=tuple(c for c in s.changes if c[0] not in gone)) for s in episode)
            if has_time() and shows(simpler):
                yield (episode := simpler)
            else:
                kept += inputs[first : first + size]
        inputs = kept


def merged_steps(episode: Episode, first: int, last: int) -> Episode:
    """The steps from `first` on are gone, and the inputs that they set pass on to the step `last`."""
    changes = merged((change for step in episode[first:last] for change in step.changes), episode[last].changes)
    return (*episode[:first], SearchStep(changes, episode[last].scans), *episode[last + 1 :])


def fewer_steps(episode: Episode, position: int) -> Iterator[Episode]:
    size = len(episode) - position - 1
    while size > 0:
        yield merged_steps(episode, position, position + size)
        size //= 2


def without_step(episode: Episode, position: int) -> Iterator[Episode]:
    if position + 1 < len(episode):
        yield (*episode[:position], *episode[position + 1 :])


def half_the_changes(episode: Episode, position: int) -> Iterator[Episode]:
    changes, scans = episode[position]
    for kept in (changes[len(changes) // 2 :], changes[: len(changes) // 2]) if len(changes) > 5 else ():
        yield _with_step(episode, position, kept, scans)


def one_change_less(episode: Episode, position: int) -> Iterator[Episode]:
    changes, scans = episode[position]
    for index in range(len(changes)):
        yield _with_step(episode, position, changes[:index] + changes[index + 1 :], scans)


def shorter_wait(episode: Episode, position: int) -> Iterator[Episode]:
    changes, scans = episode[position]
    for fewer in sorted({1, scans // 2} - {0, scans}):
        yield _with_step(episode, position, changes, fewer)


def _with_step(episode: Episode, position: int, changes: tuple[InputChange, ...], scans: int) -> Episode:
    return (*episode[:position], SearchStep(changes, scans), *episode[position + 1 :])

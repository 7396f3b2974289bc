"""Which sample of one run is which of another run of the same extracts."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

_ION_MODE = re.compile(r"(?i)(?:esi)?(?:positive|negative|pos|neg)|(?<![a-z])esi(?![a-z])")
_ENDING = re.compile(r"(?i)\.(mzml|mzxml|raw|d|wiff|cdf|abf)\b.*$")

_Words = tuple[str, ...]


def pair_samples(ours: Sequence[str], theirs: Sequence[str]) -> list[tuple[int, int]]:
    """Places in the two lists, by the plainest reading of the names that pairs the most of them."""
    words = [[_words(name) for name in names] for names in (ours, theirs)]
    telling = [_telling(names) for names in words]
    # A number at either end may be the injection's place in its own run.
    unnumbered: list[Callable[[_Words], _Words]] = [
        lambda name: name[1:] if name and name[0].isdigit() else name,
        lambda name: name[:-1] if name and name[-1].isdigit() else name,
    ]
    readings: list[list[list[_Words]]] = [
        [[(name,) for name in names] for names in (ours, theirs)],
        words,
        telling,
        *([list(map(without, names)) for names in telling] for without in unnumbered),
    ]
    return max((_equal(first, second) for first, second in readings), key=len)


def _words(name: str) -> _Words:
    plain = _ION_MODE.sub(" ", _ENDING.sub("", name)).casefold()
    return tuple(word.lstrip("0") or "0" for word in re.findall(r"[^\W\d_]+|\d+", plain))


def _telling(names: list[_Words]) -> list[_Words]:
    """Without the words that all the names of a run have, such as its date."""
    common = set.intersection(*map(set, names)) if len(names) > 1 else set()
    return [tuple(word for word in name if word not in common) for name in names]


def _equal(ours: Sequence[_Words], theirs: Sequence[_Words]) -> list[tuple[int, int]]:
    counts = Counter(ours), Counter(theirs)
    places = {name: place for place, name in enumerate(theirs)}
    return [
        (place, places[name])
        for place, name in enumerate(ours)
        if name and counts[0][name] == counts[1][name] == 1
    ]

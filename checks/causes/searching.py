"""From many workings at once to the replays of each answer."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from kincheck.checks.causes.scene import Observed, Replay, Scene
from kincheck.checks.causes.worked import Worked

# All that was tried for each answer, the simplest first.
Tried = Mapping[Observed, Sequence[Replay]]


def searched(
    scene: Scene, open_: Sequence[Observed], worked: Worked, stories: Sequence[str]
) -> Tried:
    """The workings that spare every right answer, for each answer that one of them reproduces.

    The rest are no candidates, and so are no tries either.
    """
    hits = {seen: seen.gaps(worked.of(seen.expression)) <= seen.reach() for seen in open_}
    if not any(own.any() for own in hits.values()):
        return {}
    kept = np.flatnonzero(~scene.spoilt(worked))
    tried = {}
    for seen in open_:
        if hits[seen][kept].any():
            pairs = zip(kept.tolist(), worked.of(seen.expression)[kept].tolist(), strict=True)
            tried[seen] = [Replay(x, stories[k], slip=f"{k} {stories[k]}") for k, x in pairs]
    return tried

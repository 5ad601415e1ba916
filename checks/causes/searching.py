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
            # Those after the last hit are no simpler than any, and only a hit needs its story.
            counted = kept[: np.flatnonzero(hits[seen][kept])[-1] + 1]
            values, fits = (x[counted].tolist() for x in (worked.of(seen.expression), hits[seen]))
            tried[seen] = [
                Replay(x, stories[k], slip=f"{k} {stories[k]}") if is_hit else Replay(x, "")
                for k, x, is_hit in zip(counted.tolist(), values, fits, strict=True)
            ]
    return tried

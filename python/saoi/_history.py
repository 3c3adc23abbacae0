"""pyOptSparse's history file, which is to outlast a resume and to end with the result."""

import datetime
import hashlib
import os
import time
from typing import Any

from ._arrays import Array


class Record:
    """Acts on the history of `owner`, an optimizer of pyOptSparse."""

    def __init__(self, owner: Any) -> None:
        self._owner = owner
        # The call that gave the values at each point, by the point's digest.
        self._calls: dict[bytes, int] = {}
        self._latest = b""

    def open(self, path: str | None, hot_start: str | None, *, is_resumed: bool) -> None:
        owner = self._owner
        owner.iterCounter = -1
        if not is_resumed:
            owner._setHistory(path, hot_start)
            return
        # A hot start reads the earlier calls before the file is replaced. None is to be replayed.
        owner._setHistory(path, path if path and os.path.exists(path) else None)
        earlier, owner.hotStart = getattr(owner, "hotStart", None), None
        while earlier and earlier.pointExists(owner.callCounter):
            entry = earlier.read(owner.callCounter)
            owner.hist.write(owner.callCounter, entry)
            owner.callCounter, owner.iterCounter = owner.callCounter + 1, entry["iter"]

    def note(self, x: Array, *, has_failed: bool) -> None:
        """The latest call was for the values at `x`."""
        if self._owner.storeHistory:
            self._latest = _digest(x)
            if not has_failed:
                self._calls[self._latest] = self._owner.callCounter - 1

    def lacks(self, x: Array) -> bool:
        return bool(self._owner.storeHistory) and _digest(x) not in self._calls

    def end_with(self, x: Array) -> None:
        """Repeats the entry of `x`, which costs no analysis."""
        owner, key = self._owner, _digest(x)
        if self._calls.get(key) in (None, owner.callCounter - 1):
            return
        # Readers leave out an entry whose `iter` is that of the one before.
        owner.iterCounter += key != self._latest
        now = {"iter": owner.iterCounter, "time": time.time() - owner.startTime, "isMajor": True}
        owner.hist.write(owner.callCounter, owner.hist.read(self._calls[key]) | now)
        owner.callCounter += 1

    def close(self) -> None:
        owner = self._owner
        if owner.storeHistory:
            owner.metadata["endTime"] = datetime.datetime.now().strftime("%Y-%m-%d %H:%M:%S")
            owner.metadata["optTime"] = time.time() - owner.startTime
            owner.hist.writeData("metadata", owner.metadata)
            owner.hist.close()


def _digest(x: Array) -> bytes:
    return hashlib.sha256(x.tobytes()).digest()

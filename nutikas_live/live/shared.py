"""Large frames that the kernel holds once for all sockets, where it would otherwise copy them for each."""

import os
import sys
from contextlib import ExitStack, suppress

# For fewer bytes or sockets, copying costs less than sharing.
LEAST_BYTES = 24 * 1024
LEAST_SOCKETS = 16


class SharedFrames(ExitStack):
    """Keeps each in a file in memory, which only Linux has. A socket holds on to the pages that it has yet to send."""

    def __init__(self, sockets: int) -> None:
        super().__init__()
        self._pays = sockets >= LEAST_SOCKETS
        self._files: dict[bytes, int] = {}

    def send(self, socket: int, wire: bytes) -> int:
        """How many bytes the socket took. The caller writes the rest in the usual way, which also meets any error."""
        if sys.platform == "linux" and self._pays and len(wire) >= LEAST_BYTES:
            with suppress(OSError):
                return os.sendfile(socket, self._files.get(wire) or self._keep(wire), 0, len(wire))
        return 0

    def _keep(self, wire: bytes) -> int:
        file = self.enter_context(os.fdopen(os.memfd_create("frame"), "wb"))
        file.write(wire)
        file.flush()
        return self._files.setdefault(wire, file.fileno())

"""Running the product on a pseudo-terminal."""

import fcntl
import os
import pty
import re
import select
import struct
import subprocess
import termios
from collections.abc import Sequence
from pathlib import Path

from .product import ROQET_EXT, SANITIZER_CHATTER, environment
from .scenario import Scenario

PATIENCE_SECONDS = 60


class Terminal:
    """A program that has the terminal as its own, so that Ctrl-C is a signal to it."""

    def __init__(self, command: Sequence[str | Path], variables: dict[str, str], folder: Path, columns: int) -> None:
        self.screen, device = pty.openpty()
        fcntl.ioctl(device, termios.TIOCSWINSZ, struct.pack("HHHH", 24, columns, 0, 0))
        self.process = subprocess.Popen(command, stdin=device, stdout=device, stderr=device, env=environment(variables), cwd=folder,
                                        start_new_session=True, preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
        os.close(device)
        self.unread = b""

    def type(self, keys: str) -> None:
        os.write(self.screen, keys.encode())

    def receive(self) -> bool:
        """False once the program has let go of the terminal."""
        if not select.select([self.screen], [], [], PATIENCE_SECONDS)[0]:
            raise AssertionError(f"the program is silent after {self.unread[-2000:]!r}")
        try:
            self.unread += os.read(self.screen, 1 << 16)
        except OSError:
            return False
        return True

    def until(self, pattern: str) -> str:
        """What is shown up to the end of the next match."""
        while not (found := re.search(pattern.encode(), self.unread)):
            if not self.receive():
                raise AssertionError(f"{pattern!r} is not in {self.unread[-2000:]!r}")
        return self.take(found.end())

    def rest(self) -> str:
        """Waits for the program to end."""
        while self.receive():
            pass
        self.process.wait()
        return self.take(len(self.unread))

    def take(self, size: int) -> str:
        shown, self.unread = self.unread[:size], self.unread[size:]
        return re.sub(SANITIZER_CHATTER, "", shown.decode(errors="replace").replace("\r\n", "\n"))

    def close(self) -> None:
        self.process.kill()
        self.process.wait()
        os.close(self.screen)


class TerminalScenario(Scenario):
    def start(self, *arguments: str | Path, columns: int = 80, **variables: str) -> Terminal:
        usual = {"TERM": "xterm", "LC_ALL": "C", "HOME": str(self.folder), "XDG_STATE_HOME": str(self.folder / "state")}
        terminal = Terminal([ROQET_EXT, *arguments], usual | variables, self.folder, columns)
        self.addCleanup(terminal.close)
        return terminal

"""A real Neo4j on this computer, started on demand and left running between commands."""

import logging
import os
import re
import shutil
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from apexgraph.errors import ServerError
from apexgraph.server import idle, java
from apexgraph.server.address import LEAST_ROOM_BYTES, Address
from apexgraph.server.archive import ClassArchive, build_in_background
from apexgraph.server.download import install, release_folder
from apexgraph.server.files import disk_errors, holding, require_room, write_whole
from apexgraph.server.folders import cache_folder, home_folder
from apexgraph.server.guide import PAGES, write_pages
from apexgraph.server.password import set_password
from apexgraph.server.release import chosen_release
from apexgraph.server.settings import LOOPBACK, Ports, configuration, free_ports
from apexgraph.server.state import State, graph_failure, innermost_cause, latest_run

log = logging.getLogger(__name__)

START_TIMEOUT_S = 600  # recovery after a crash in a large write can take minutes
PORT_ATTEMPTS = 3


class LocalServer:
    """The server whose graph is under `home` and whose jars are under `cache`.

    They default to APEXGRAPH_HOME and APEXGRAPH_CACHE, or the platform's data and cache folders.
    """

    def __init__(self, home: Path | None = None, cache: Path | None = None) -> None:
        self.home, self.cache = home_folder(home), cache_folder(cache)
        self.release = chosen_release()
        self.installed = release_folder(self.release, self.cache)
        self.folder = self.home / self.release.folder
        self.data = self.folder / "data"
        self.data_before_restore = self.folder / "data.before-restore"
        self.password_file = self.folder / "password"
        self.log_file = self.folder / "logs" / "console.log"
        self.state_file = self.folder / "server.json"
        self._use_file = self.folder / "last-use"
        self._keep_file = self.folder / "keep-running"
        self._lock = FileLock(self.folder / "server.lock")

    def status(self) -> Address | None:
        """The address of the running server, or None. Starts nothing."""
        state = State.read(self.state_file)
        return self._address(state) if state.ready and self._usable(state) else None

    def start(self, repair: bool = False) -> Address:
        """Start the server unless it runs, and give its address. `repair` cuts off a damaged log's end."""
        with suppress(OSError):
            self._use_file.touch()
        if address := self.status():
            self.build_class_archive()
            return address
        with self.exclusive():
            for _ in range(PORT_ATTEMPTS):
                state = State.read(self.state_file)
                # A live one was started by another command, which may have been killed since.
                if not self._usable(state):
                    state = self._launch(state.ports, repair)
                if state.ready or self._await_start(state):
                    return self._address(state)
                if "already in use" not in self._console():
                    break
            raise ServerError(
                f"Neo4j did not start: {innermost_cause(self._console())} Its log is {self.log_file}"
            )

    def launch(self) -> None:
        """Set the server going unless it runs, and leave the waiting to `start`."""
        if not self.status():
            with self.exclusive():
                state = State.read(self.state_file)
                if not self._usable(state):
                    self._launch(state.ports, repair=False)

    def keep_running(self, keep: bool = True) -> None:
        """Whether the server stays up however long it is unused."""
        with suppress(OSError):
            self._keep_file.touch() if keep else self._keep_file.unlink()

    def last_use(self) -> int | None:
        """A mark that changes whenever a command asks for the server."""
        with suppress(OSError):
            return self._use_file.stat().st_mtime_ns
        return None

    def stop_unless_used_since(self, use: int | None) -> bool:
        if self._keep_file.exists():
            return False
        with self.exclusive():
            # A command leaves its mark and then looks for a ready server. So either we see its mark,
            # or it finds none and waits for this lock.
            state = State.read(self.state_file)
            state._replace(ready=False).write(self.state_file)
            if self.last_use() == use:
                return self._stop_processes()
            state.write(self.state_file)
            return False

    def build_class_archive(self) -> None:
        build_in_background(self.release, self.installed, self.folder)

    def stop(self) -> bool:
        """Stop the server. False when it was not running."""
        if not self.folder.is_dir():
            return False
        with self.exclusive():
            stopped = self._stop_processes()
        if stopped:
            self.build_class_archive()
        return stopped

    def restart(self, failed: Address) -> Address:
        """Replace a server that has given up, as after a full disk, unless another command has done so."""
        with self.exclusive():
            if State.read(self.state_file).pid == failed.pid:
                self._stop_processes(failed=True)
            return self.start()

    @contextmanager
    def exclusive(self) -> Iterator[None]:
        """Keep other commands from starting or stopping this server meanwhile."""
        with disk_errors(self.home, "set APEXGRAPH_HOME to another folder"):
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            with holding(self._lock, "starting, stopping or copying the local server"):
                if self.data_before_restore.is_dir() and not self.data.exists():
                    self.data_before_restore.rename(self.data)  # a restore was killed half way
                yield

    def admin(self, *arguments: str, folder: Path | None = None) -> subprocess.CompletedProcess[str]:
        """Run neo4j-admin on this server's folder, or on another one."""
        folder = folder or self.folder
        (folder / "conf").mkdir(parents=True, exist_ok=True)
        (folder / "conf" / "neo4j.conf").touch()
        options = ClassArchive(self.installed).java_options()
        return java.run_admin(self.release, self.installed, folder, *arguments, options=options)

    def write_guide(self) -> None:
        """Put this version's guide and style where Browser finds them."""
        with disk_errors(self.cache, "set APEXGRAPH_CACHE to another folder"):
            write_pages(self.installed / "web" / PAGES)

    def _stop_processes(self, failed: bool = False) -> bool:
        processes = java.running_servers(self.folder)
        for process in processes:
            # An orderly stop after a failed write appends the rest of it to the log, which spoils recovery.
            full = shutil.disk_usage(self.folder).free < LEAST_ROOM_BYTES
            java.stop_server(process, at_once=failed or full or "Database panic" in latest_run(self.folder))
        return bool(processes)

    def _launch(self, last_ports: Ports, repair: bool) -> State:
        idle_limit_s = idle.idle_limit_s()
        self._stop_processes()  # one whose id or password was lost still holds the store
        require_room(self.folder, LEAST_ROOM_BYTES)
        install(self.release, self.cache)
        self.write_guide()
        for name in ("conf", "import", "logs", "web"):
            (self.folder / name).mkdir(exist_ok=True)
        ports = free_ports(last_ports)
        write_whole(self.folder / "conf" / "neo4j.conf", configuration(self.release, ports, repair))
        if not (self.password_file.exists() and (self.data / "databases" / "system").is_dir()):
            write_whole(self.password_file, set_password(self.data))
        options = ClassArchive(self.installed).java_options(or_list_classes=True)
        pid = java.launch_server(self.release, self.installed, self.folder, self.log_file, *options)
        state = State(pid, ports)
        state.write(self.state_file)
        idle.start_watching(self.home, self.cache, self.folder, pid, idle_limit_s)
        log.info(
            "Starting the local Neo4j. It keeps running after this command; `apexgraph db stop` stops it."
        )
        return state

    def _await_start(self, state: State) -> bool:
        deadline = time.monotonic() + START_TIMEOUT_S
        while not re.search(r"INFO +Started\.", self._console()):
            if not self._usable(state):
                return False
            if time.monotonic() > deadline:
                raise ServerError(
                    f"Neo4j is still starting after {START_TIMEOUT_S} s. Run the command again to "
                    f"go on waiting, or `apexgraph db stop`. Its log is {self.log_file}"
                )
            time.sleep(0.05)
        if cause := graph_failure(self.folder):
            self._stop_processes()
            raise ServerError(f"Neo4j cannot open the graph in {self.folder}: {cause}")
        state._replace(ready=True).write(self.state_file)
        return True

    def _console(self) -> str:
        return self.log_file.read_text(encoding="utf-8", errors="replace")

    def _usable(self, state: State) -> bool:
        alive = state.pid is not None and java.find_server(state.pid, self.folder) is not None
        return alive and self.password_file.is_file()

    def _address(self, state: State) -> Address:
        return Address(
            uri=f"bolt://{LOOPBACK}:{state.ports.bolt}",
            username="neo4j",
            password=self.password_file.read_text(encoding="utf-8").strip(),
            database="neo4j",
            browser_url=f"http://{LOOPBACK}:{state.ports.http}/browser/",
            pid=state.pid,
            folder=self.folder,
        )


def launch_local_server() -> None:
    """Set it going, unless NEO4J_URI names another."""
    if not os.environ.get("NEO4J_URI", "").strip():
        LocalServer().launch()

"""Where the local graph and the downloads are kept."""

import os
import sys
from contextlib import suppress
from pathlib import Path

import platformdirs


def home_folder(given: Path | None = None) -> Path:
    return _folder(given, "APEXGRAPH_HOME", platformdirs.user_data_path("apexgraph", False), "data")


def cache_folder(given: Path | None = None) -> Path:
    return _folder(given, "APEXGRAPH_CACHE", platformdirs.user_cache_path("apexgraph", False), "cache")


def _folder(given: Path | None, variable: str, usual: Path, name: str) -> Path:
    folder = Path(given or os.environ.get(variable) or _default(usual, name)).expanduser()
    if _is_store_python():
        # Only a folder that exists resolves to where Windows has really put it, which Java must be told.
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
    return folder.resolve()


def _default(usual: Path, name: str) -> Path:
    """What the Store's Python writes to AppData, Windows hides from others and deletes with that Python."""
    if usual.exists():
        return usual
    outside = Path.home() / ".apexgraph" / name
    return outside if _is_store_python() or outside.exists() else usual


def _is_store_python() -> bool:
    return "PythonSoftwareFoundation.Python." in sys.base_prefix

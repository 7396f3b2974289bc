"""What Java gets from this computer's settings, and what it must not."""

import os
import shlex
import sys
from pathlib import Path

from apexgraph.errors import ServerError

# Set for some other program, these would override our heap or clash with our collector.
FOREIGN_OPTIONS = ("JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS", "JDK_JAVA_OPTIONS")
# On Windows, Java's launcher reads its arguments in the system's code page.
ARGUMENT_ENCODING = "mbcs" if sys.platform == "win32" else None


def environment(home: Path) -> dict[str, str]:
    """Ours, without Java options and the NEO4J_ variables: they describe some other server."""
    inherited = {
        name: text
        for name, text in os.environ.items()
        if not name.startswith("NEO4J_") and name not in FOREIGN_OPTIONS
    }
    # Java spells file names by the locale. Under C, or one that is not installed, it knows no accent.
    if sys.getfilesystemencoding() == "utf-8" and any(Path("/usr/lib/locale").glob("C.[uU][tT][fF]*8")):
        inherited["LC_ALL"] = "C.UTF-8"
    return inherited | {"NEO4J_HOME": str(home), "NEO4J_CONF": str(home / "conf")}


def own_java_options() -> list[str]:
    """Those that the user has set for this server on purpose."""
    words = shlex.shlex(os.environ.get("APEXGRAPH_JAVA_OPTIONS", ""), posix=True)
    words.whitespace_split, words.escape, words.commenters = True, "", ""  # paths may hold \ and #
    try:
        options = list(words)
    except ValueError:
        raise ServerError("APEXGRAPH_JAVA_OPTIONS has a quote that is not closed.") from None
    if strays := [option for option in options if not option.startswith("-")]:
        raise ServerError(f"APEXGRAPH_JAVA_OPTIONS holds {strays[0]!r}, and Java's options begin with -.")
    return options


def require_readable(path: Path, way_out: str) -> None:
    """Refuse a path that would reach Java with question marks in it."""
    try:
        if ARGUMENT_ENCODING:
            str(path).encode(ARGUMENT_ENCODING)
    except UnicodeEncodeError:
        raise ServerError(
            f"Java cannot read the path {path}, which has letters from outside this computer's language "
            f"setting. {way_out} a folder with a plain name, such as C:\\apexgraph."
        ) from None

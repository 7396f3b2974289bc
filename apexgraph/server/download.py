"""Fetch the server's jars once, and check each against its pinned checksum."""

import hashlib
import logging
import os
import re
import shutil
import time
import zipfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from filelock import FileLock

from apexgraph.errors import ServerError
from apexgraph.progress import progress
from apexgraph.server.files import disk_errors, holding
from apexgraph.server.release import BROWSER_ARTIFACT, Jar, Release

log = logging.getLogger(__name__)

ATTEMPTS = 3
THREADS = 4


def release_folder(release: Release, cache: Path) -> Path:
    """Where this release's `lib/*.jar` and `web/browser/` belong."""
    return cache / f"neo4j-{release.version}"


def install(release: Release, cache: Path, browser_only: bool = False) -> Path:
    """The release's folder, complete and checked."""
    folder = release_folder(release, cache)
    jars = [jar for jar in release.jars() if jar.artifact == BROWSER_ARTIFACT or not browser_only]
    with disk_errors(cache, "set APEXGRAPH_CACHE to another folder"):
        (folder / "lib").mkdir(parents=True, exist_ok=True)
        with holding(FileLock(folder / "install.lock"), "downloading Neo4j"):
            with ThreadPoolExecutor(THREADS) as pool:
                intact = list(pool.map(lambda jar: _matches(_place(folder, jar), jar), jars))
            if missing := [jar for jar, good in zip(jars, intact, strict=True) if not good]:
                _download(missing, folder, "Browser" if browser_only else release.version)
            browser = next(jar for jar in jars if jar.artifact == BROWSER_ARTIFACT)
            _unpack_browser(_place(folder, browser), folder / "web")
    return folder


def _place(folder: Path, jar: Jar) -> Path:
    # Browser is served unpacked, so that our guide can stand beside it.
    if jar.artifact == BROWSER_ARTIFACT:
        return folder / jar.filename
    return folder / "lib" / f"{jar.group}.{jar.filename}"


def _matches(path: Path, jar: Jar) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == jar.sha256


def _download(jars: Sequence[Jar], folder: Path, what: str) -> None:
    total_bytes = sum(jar.size_bytes for jar in jars)
    log.info("Downloading Neo4j %s (%.1f MB, once) to %s.", what, total_bytes / 1e6, folder)
    incoming = folder / "incoming"
    shutil.rmtree(incoming, ignore_errors=True)
    pool = ThreadPoolExecutor(THREADS)
    try:
        with progress("Downloading Neo4j", total_bytes) as advance:
            for jar in pool.map(lambda jar: _fetch(jar, incoming, _place(folder, jar)), jars):
                advance(jar.size_bytes)
    finally:
        pool.shutdown(cancel_futures=True)
        shutil.rmtree(incoming, ignore_errors=True)


def _fetch(jar: Jar, incoming: Path, place: Path) -> Jar:
    """Put one jar in its place, only when it is whole."""
    from jgo.maven import MavenContext
    from requests.exceptions import ProxyError, RequestException

    mirror = os.environ.get("APEXGRAPH_MAVEN_MIRROR", "").rstrip("/")
    maven = MavenContext(repo_cache=incoming, remote_repos={"mirror": mirror} if mirror else None, timeout=30)
    component = maven.project(jar.group, jar.artifact).at_version(jar.version)
    artifact = component.artifact(classifier=jar.classifier)
    for attempt in range(ATTEMPTS):
        time.sleep(attempt / 2)
        try:
            fetched = artifact.resolve()
        except RequestException as error:
            if "CERTIFICATE_VERIFY_FAILED" in str(error):
                raise _untrusted(jar, error) from None
            cause = "the proxy did not answer" if isinstance(error, ProxyError) else "the connection failed"
        except RuntimeError:
            cause = "the repository did not serve it"
        else:
            if _matches(fetched, jar):
                fetched.replace(place)
                return jar
            cause = "it does not match its pinned checksum"
        if artifact.cached_path:  # jgo would hand back the broken file
            artifact.cached_path.unlink(missing_ok=True)
    way_out = (
        "Check APEXGRAPH_MAVEN_MIRROR"
        if mirror
        else "Check your connection, or set APEXGRAPH_MAVEN_MIRROR to a Maven mirror,"
    )
    raise ServerError(
        f"Could not download {jar.filename} in {ATTEMPTS} attempts: {cause}. "
        f"{way_out} and run the command again; what has arrived is kept."
    )


def _untrusted(jar: Jar, error: Exception) -> ServerError:
    reason = re.search(r"certificate verify failed: ([^(]+?)\.? \(", str(error))
    return ServerError(
        f"Could not download {jar.filename}: the site's certificate is not trusted"
        f"{f' ({reason[1]})' if reason else ''}. A university's or a firm's proxy often puts its own in "
        "place. Ask its keepers for their certificate as a PEM file, set REQUESTS_CA_BUNDLE to that file, "
        "and run the command again. Or run it once on another network."
    )


def _unpack_browser(jar: Path, web: Path) -> None:
    if (web / "browser" / "index.html").is_file():
        return
    partial = web.with_name("web.partial")
    for leftover in (partial, web):
        shutil.rmtree(leftover, ignore_errors=True)
    with zipfile.ZipFile(jar) as archive:
        archive.extractall(partial, [n for n in archive.namelist() if n.startswith("browser/")])
    partial.rename(web)

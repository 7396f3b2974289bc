"""The local server's neo4j.conf and ports."""

import socket
from contextlib import ExitStack
from typing import NamedTuple

from apexgraph.server.guide import CONTENT_POLICY, on_connect_commands
from apexgraph.server.memory import chosen_memory
from apexgraph.server.release import Release

LOOPBACK = "127.0.0.1"


class Ports(NamedTuple):
    """A port of 0 means that none has been chosen yet."""

    bolt: int = 0
    http: int = 0


def free_ports(preferred: Ports) -> Ports:
    """The preferred ports where they are free, so that bookmarks keep working; else any."""
    with ExitStack() as listeners:
        chosen = []
        for port in preferred:
            try:
                listener = socket.create_server((LOOPBACK, port))
            except OSError:
                listener = socket.create_server((LOOPBACK, 0))
            chosen.append(listeners.enter_context(listener).getsockname()[1])
    return Ports(*chosen)


def configuration(release: Release, ports: Ports, repair: bool = False) -> str:
    """The text of neo4j.conf: loopback only, no telemetry, no file or network access."""
    origin = f"http://{LOOPBACK}:{ports.http}"
    lines = [
        "# Written by apexgraph at every start: changes here are lost.",
        f"server.default_listen_address={LOOPBACK}",
        f"server.default_advertised_address={LOOPBACK}",
        f"server.bolt.listen_address={LOOPBACK}:{ports.bolt}",
        f"server.bolt.advertised_address={LOOPBACK}:{ports.bolt}",
        f"server.http.listen_address={LOOPBACK}:{ports.http}",
        f"server.http.advertised_address={LOOPBACK}:{ports.http}",
        "dbms.usage_report.enabled=false",
        "client.allow_telemetry=false",
        "dbms.security.allow_csv_import_from_file_urls=false",
        "server.directories.import=import",
        "internal.dbms.cypher_ip_blocklist=0.0.0.0/0,::/0",
        f"server.memory.pagecache.size={chosen_memory().page_cache_mb}m",
        # Else a query is planned again whenever its lists are of another length.
        "internal.cypher.use_parameter_size=false",
        "db.tx_log.preallocate=false",
        "db.tx_log.rotation.retention_policy=keep_none",
        # Only a checkpoint frees the logs, and by default one comes every 15 minutes, whatever was written.
        "db.checkpoint=VOLUME",
        "db.checkpoint.interval.volume=64MiB",
        "db.tx_log.rotation.size=32MiB",
        # Without these two, stopping takes ten seconds.
        "internal.dbms.bolt.netty_server_shutdown_quiet_period=0",
        "internal.dbms.bolt.netty_server_shutdown_timeout=2s",
        f"browser.remote_content_hostname_whitelist={LOOPBACK},localhost",
        f"browser.post_connect_cmd={on_connect_commands(origin)}",
        f"dbms.security.http_static_content_security_policy_header={CONTENT_POLICY}",
        *(["internal.dbms.tx_log.fail_on_corrupted_log_files=false"] if repair else []),
        *release.settings,
    ]
    return "\n".join(lines) + "\n"

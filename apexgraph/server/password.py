"""The local server's first password."""

import hashlib
import secrets
import shutil
from pathlib import Path

from apexgraph.server.files import write_whole

_ITERATIONS = 1024


def set_password(data: Path) -> str:
    """Give the stopped server in `data` a random password, and return it."""
    # Neo4j takes a password only into a new system database, which holds logins and no study.
    for logins in ("databases/system", "transactions/system", "dbms"):
        shutil.rmtree(data / logins, ignore_errors=True)
    password = secrets.token_hex(16)
    (data / "dbms").mkdir(parents=True, exist_ok=True)
    write_whole(data / "dbms" / "auth.ini", initial_login(password, secrets.token_bytes(32)))
    return password


def initial_login(password: str, salt: bytes) -> str:
    """What `neo4j-admin dbms set-initial-password` writes.

    That tool would take seconds of the first start, and show the password in the process list.
    """
    digest = salt + password.encode()
    for _ in range(_ITERATIONS):
        digest = hashlib.sha256(digest).digest()
    return f"neo4j:SHA-256,{digest.hex()},{salt.hex()},{_ITERATIONS}:\n"

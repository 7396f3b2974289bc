"""The errors that apexgraph raises on purpose. The command line prints them without a traceback."""

import re
from os import PathLike

# Quoted text is the user's own, or a whole command to copy, so it is matched first and left as it is.
_FLAG = re.compile(r"""(?<!\w)'[^']*'|"[^"]*"|`[^`]*`|(?<![\w/.-])--(?P<flag>[a-z]+(?:-[a-z]+)*)\b""")
_PARAMETERS = {
    **{f"{role}-column": f"Columns({role}=...)" for role in ("id", "mz", "rt", "name", "formula", "adduct")},
    **{f"{role}-column": f"SheetColumns({role}=...)" for role in ("sample", "group", "subject")},
    **{verdict: f"verdict='{verdict}'" for verdict in ("confirm", "correct", "reject", "withdraw")},
    "sample-columns": "Columns(samples=...)",
    "standard": "standards",
}


def _as_parameter(match: re.Match[str]) -> str:
    flag = match["flag"]
    return f"`{_PARAMETERS.get(flag, flag.replace('-', '_'))}`" if flag else match[0]


class ApexgraphError(Exception):
    """Base of every error whose message is written for the user.

    A message is written once, with the command line's flags. In Python it names the parameters.
    """

    @property
    def with_flags(self) -> str:
        return super().__str__()

    def __str__(self) -> str:
        return _FLAG.sub(_as_parameter, self.with_flags)


class InputError(ApexgraphError, ValueError):
    """A file, option or value cannot be used. The graph is as it was."""

    def __init__(
        self,
        cause: str,
        *,
        path: str | PathLike[str] | None = None,
        line: int | None = None,
        hint: str | None = None,
    ) -> None:
        self.cause, self.path, self.line, self.hint = cause, path, line, hint
        place = ", ".join(([str(path)] if path else []) + ([f"line {line}"] if line else []))
        message = f"{place}: {cause}" if place else cause
        super().__init__(f"{message.rstrip('.')}. {hint}" if hint else message)


class StudyNotFoundError(InputError):
    """The graph holds no study of that name."""


class NoSeedsError(InputError):
    """There is no seed to propagate from."""


class StudyBusyError(ApexgraphError):
    """Another command is writing to the study."""


class ServerError(ApexgraphError):
    """Neo4j cannot be fetched, started, reached or logged in to, or it failed."""


class QueryError(ApexgraphError):
    """Neo4j refused a query."""


class FormatVersionError(ApexgraphError):
    """A graph or study file was written by a newer apexgraph. It is left untouched."""

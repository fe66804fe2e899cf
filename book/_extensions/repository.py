"""The public repository that the book is built from, if its surroundings name one."""

import re
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, urlencode

SETTING = "FUZZYINV_REPOSITORY"


@dataclass(frozen=True)
class Forge:
    """How a public host spells the address of a file, and of a new issue with its two fields."""

    files: str = "blob/main"
    new_issue: str = "issues/new"
    fields: tuple[str, str] = ("title", "body")


FORGES = {
    "github.com": Forge(),
    "gitlab.com": Forge("-/blob/main", "-/issues/new", ("issue[title]", "issue[description]")),
    "codeberg.org": Forge("src/branch/main"),
}
# These forms leave no room for a password, a token or a port of one's own.
_ADDRESS = re.compile(
    r"(?:https?://(?P<web>[\w.]+)/|ssh://git@(?P<ssh>[\w.]+)(?::22)?/|git@(?P<scp>[\w.]+):/?)"
    r"(?P<path>\w[\w.-]*(?:/[.-]*\w[\w.-]*)+)",
    re.ASCII,
)


@dataclass(frozen=True)
class Repository:
    """A repository on one of the `FORGES`."""

    host: str
    path: str

    def __str__(self) -> str:
        return f"https://{self.host}/{self.path}"

    def file(self, path: str, line: int | None = None) -> str:
        """Return the address of a file, or of one of its lines."""
        return f"{self}/{FORGES[self.host].files}/{quote(path)}" + (f"#L{line}" if line else "")

    def binder(self, path: str) -> str:
        """Return the address at which Binder opens a notebook."""
        source = quote(f"{self}.git", safe="")
        return f"https://mybinder.org/v2/git/{source}/main?{urlencode({'labpath': path})}"

    def new_issue(self, title: str, body: str) -> str:
        """Return the address of the form for an issue, filled in."""
        forge = FORGES[self.host]
        fields = dict(zip(forge.fields, (title, body), strict=True))
        return f"{self}/{forge.new_issue}?{urlencode(fields, quote_via=quote)}"


def public(address: str) -> Repository | None:
    """Read an address, unless it is local, on a private host, or holds credentials.

    >>> print(public("git@codeberg.org:owner/name.git"), public("../name"))
    https://codeberg.org/owner/name None
    """
    if not (parts := _ADDRESS.fullmatch(address.strip().removesuffix("/").removesuffix(".git"))):
        return None
    host = (parts["web"] or parts["ssh"] or parts["scp"]).lower().removeprefix("www.")
    # Only GitLab has groups within groups; elsewhere a longer path is a page of a repository.
    is_too_long = parts["path"].count("/") > 1 and host != "gitlab.com"
    return Repository(host, parts["path"]) if host in FORGES and not is_too_long else None


def find_repository(root: Path, environment: Mapping[str, str]) -> Repository | None:
    """Take the address from the publisher's setting, the workflow or a remote, in that order."""
    if setting := environment.get(SETTING):
        if found := public(setting):
            return found
        # The value is not repeated, since it may hold a token and a build's log may be public.
        raise ValueError(
            f"{SETTING} is not the plain address of a repository on {', '.join(FORGES)}. "
            "Give it as https://HOST/OWNER/NAME, with no user or password, or unset it."
        )
    workflow = "/".join(
        environment.get(f"GITHUB_{key}", "") for key in ("SERVER_URL", "REPOSITORY")
    )
    return public(workflow) or next(filter(None, map(public, _remotes(root))), None)


def _remotes(root: Path) -> list[str]:
    """Return the address of each git remote, origin first."""
    # An unpacked archive may lie inside some other repository, whose remotes git would list.
    if not (root / ".git").exists():
        return []
    try:
        listing = subprocess.check_output(["git", "remote", "-v"], cwd=root, encoding="utf-8")
    except (OSError, subprocess.CalledProcessError):  # git is not installed, or refuses the folder
        return []
    remotes = dict(re.findall(r"^(\S+)\t(.*) \(fetch\)", listing, re.MULTILINE))
    return [remotes[name] for name in sorted(remotes, key=lambda name: name != "origin")]

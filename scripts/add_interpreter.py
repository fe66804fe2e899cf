"""Add Python for the browser to a built site: Pyodide, NumPy and the site's own wheel.

The first two are pinned here by version and hash, and fetched once, by npm and by pip. The list
that is written beside them lets the page check each file again.
"""

import base64
import hashlib
import io
import json
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path, PurePosixPath

FETCHED = Path(__file__).resolve().parents[1] / "_build" / "fetched"
PYODIDE = "314.0.8"
PYODIDE_SHA256 = "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb"
PYODIDE_FILES = (
    *("pyodide.mjs", "pyodide.asm.mjs", "pyodide.asm.wasm"),
    *("python_stdlib.zip", "pyodide-lock.json"),
)
NUMPY, PLATFORM, PYTHON = "2.6.0", "pyemscripten_2026_0_wasm32", "314"
NUMPY_SHA256 = "25d2d483a1f15de63ea4a840f2ba0995bcf6e752a51394d67d3460632022a7fc"
# What a solve never reads. The licences stay.
UNUSED_FOLDERS = {"tests", "f2py", "include", "notebooks"}
UNUSED_SUFFIXES = {".pyi", ".pxd", ".a"}
MOST_BYTES = 20_000_000


def fetched(name: str, sha256: str, program: str, *arguments: str) -> Path:
    """Return a file that has this hash. Unless it is there already, the program fetches it."""
    path = FETCHED / name
    if not path.exists():
        if not (found := shutil.which(program)):
            sys.exit(
                f"{program} is not on PATH, and it fetches Python for the browser. Install Node "
                "(on Debian: sudo apt-get install npm). The rest of the book needs only ./run."
            )
        FETCHED.mkdir(parents=True, exist_ok=True)
        if subprocess.run([found, *arguments], cwd=FETCHED, stdout=subprocess.DEVNULL).returncode:
            sys.exit(f"Could not fetch {name}. The reason is printed above.")
    if hashlib.sha256(path.read_bytes()).hexdigest() != sha256:
        path.unlink()
        sys.exit(f"{name} does not have its pinned hash, so it was removed. Try again.")
    return path


def pyodide() -> dict[str, bytes]:
    """Return the interpreter's files."""
    request = ("pack", "--loglevel=error", f"pyodide@{PYODIDE}")
    with tarfile.open(
        fetched(f"pyodide-{PYODIDE}.tgz", PYODIDE_SHA256, "npm", *request)
    ) as archive:
        members = {name: archive.extractfile(f"package/{name}") for name in PYODIDE_FILES}
        return {name: member.read() for name, member in members.items() if member}


def numpy_wheel() -> Path:
    """Return NumPy for the interpreter's platform."""
    return fetched(
        f"numpy-{NUMPY}-cp{PYTHON}-cp{PYTHON}-{PLATFORM}.whl",
        NUMPY_SHA256,
        *(sys.executable, "-m", "pip", "download", "--quiet", "--disable-pip-version-check"),
        *("--no-deps", "--only-binary=:all:", "--platform", PLATFORM, "--python-version", PYTHON),
        f"numpy=={NUMPY}",
    )


def packed(wheels: list[Path]) -> bytes:
    """Return one archive with what the page needs of these wheels."""
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as packages:
        for wheel in wheels:
            with zipfile.ZipFile(wheel) as source:
                for entry in source.infolist():
                    if is_needed(PurePosixPath(entry.filename)):
                        packages.writestr(entry, source.read(entry))
    return archive.getvalue()


def is_needed(path: PurePosixPath) -> bool:
    """Say whether a file of a wheel goes to the browser."""
    is_unused = path.suffix in UNUSED_SUFFIXES or not UNUSED_FOLDERS.isdisjoint(path.parts)
    return "licenses" in path.parts or not is_unused


def publish(files: dict[str, bytes], site: Path) -> int:
    """Write the files and their list into the site, and return their size."""
    size = sum(map(len, files.values()))
    if size > MOST_BYTES:
        sys.exit(f"The interpreter has {size:,} bytes; the page may fetch {MOST_BYTES:,} at most.")
    folder, listed = site / "_static" / "try" / "interpreter", []
    folder.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(content)
        digest = base64.b64encode(hashlib.sha256(content).digest()).decode()
        listed.append({"name": name, "size": len(content), "integrity": f"sha256-{digest}"})
    folder.with_suffix(".json").write_text(json.dumps(listed, indent=1), encoding="utf-8")
    return size


def main(site: Path) -> None:
    """Add the interpreter, and say how large it is."""
    if not (wheels := list(site.glob("downloads/fuzzyinv-*.whl"))):
        sys.exit(f"{site} offers no wheel of fuzzyinv; build the book again with ./run.")
    files = pyodide() | {"packages.zip": packed([numpy_wheel(), *wheels])}
    print(f"The interpreter has {publish(files, site) / 1e6:.1f} MB.")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

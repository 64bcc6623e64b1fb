"""Set sbsrs up in a virtual environment of its own, and run it. Only Python is needed.

python run.py              opens the app
python run.py test         runs the tests
python run.py COMMAND ...  runs any sbsrs command
"""

from __future__ import annotations

import hashlib
import os
import platform
import re
import signal
import subprocess
import sys
import venv
from pathlib import Path

HERE = Path(__file__).resolve().parent


def can_write(folder: Path) -> bool:
    """By trying, since os.access says yes to any folder on Windows."""
    probe = folder / f".{os.urandom(8).hex()}.tmp"
    try:
        probe.touch()
        probe.unlink()
    except OSError:
        return False
    return True


def environment() -> Path:
    """The folder .venv here, or one in the user's home if this folder is read-only."""
    if os.environ.get("SBSRS_VENV"):
        return Path(os.environ["SBSRS_VENV"]).resolve()
    if can_write(HERE):
        return HERE / ".venv"
    return Path.home() / ".sbsrs" / f"venv-{hashlib.sha256(bytes(HERE)).hexdigest()[:8]}"


def cure_for(said: str) -> str:
    """Going by what pip said. Without a connection it finds no package either, so that is looked for first."""
    if re.search("No space left|not enough space|quota exceeded", said):
        return "The disk is full. Free about 1 GB, and try again."
    if re.search("NewConnectionError|ConnectTimeout|ReadTimeout|ProxyError|SSLError|NameResolutionError", said):
        return "The packages could not be fetched. Check the internet connection and any proxy, and try again."
    if re.search("No matching distribution|ResolutionImpossible|[Ff]ailed (building|to build)|subprocess-exited", said):
        named = re.search(
            r"(?:distribution found for|building wheel for|Failed to build '?)\s*(?!install)([\w.-]+)", said
        )
        version = f"Python {platform.python_version()} on {platform.system()} ({platform.machine()})"
        on_arm = " On Windows for ARM, install the 64-bit Python for Intel (x64), which runs there too."
        return (
            f"{named[1] if named else 'A package that sbsrs needs'} has no ready-made build (wheel) for {version}. "
            f"Use a 64-bit Python 3.11 to 3.13.{on_arm if platform.machine() == 'ARM64' else ''} Then delete the "
            f"folder {environment()}, and run this again."
        )
    return "The lines above give the cause. Mend that, and try again."


def set_up(extra: str) -> Path:
    """Install what is missing, and give the environment's Python."""
    folder = environment()
    python = folder / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    wanted = hashlib.sha256((HERE / "pyproject.toml").read_bytes() + bytes(HERE)).hexdigest()[:16]
    stamp = folder / f"installed-{wanted}-{extra or 'app'}"
    if stamp.exists() and python.exists():
        return python
    print(f"Setting up in {folder}. This takes a minute or two, once.", file=sys.stderr, flush=True)
    try:
        if not python.exists() or subprocess.run([python, "-m", "pip", "-V"], capture_output=True).returncode:
            venv.create(folder, with_pip=True, symlinks=os.name != "nt")
        install = ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable"]
        command = [str(python), *install, f".[{extra}]" if extra else "."]
        subprocess.run(command, cwd=HERE, capture_output=True, text=True, errors="replace", check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        said = f"{getattr(error, 'stdout', None) or ''}{getattr(error, 'stderr', None) or ''}" or str(error)
        sys.exit(f"{said.strip()}\n\nThe setup failed. {cure_for(said)}")
    stamp.touch()
    return python


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is the first that an older Python meets)
        sys.exit("sbsrs needs Python 3.11 or newer. Install it from python.org, and run this again.")
    if arguments[:1] == ["test"]:
        child = subprocess.Popen([set_up("test"), "-m", "pytest", *arguments[1:]], cwd=HERE)
    else:
        command = arguments if arguments and not arguments[0].startswith("-") else ["app", *arguments]
        child = subprocess.Popen([set_up(""), "-m", "sbsrs", *command])
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C reaches the child too, and is the child's to handle
    signal.signal(signal.SIGTERM, lambda *_: child.terminate())
    return child.wait()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

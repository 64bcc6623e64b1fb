"""Set sbsrs up in a virtual environment of its own, and run it. Only Python is needed.

python run.py              opens the app
python run.py test         runs the tests
python run.py COMMAND ...  runs any sbsrs command
"""

from __future__ import annotations

import hashlib
import os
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
        subprocess.run([python, *install, f".[{extra}]" if extra else "."], cwd=HERE, stdout=sys.stderr, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"The setup failed: {error}\nCheck the internet connection and the free disk space, and try again.")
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

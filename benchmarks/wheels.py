"""Check that the install resolves to wheels alone, on each system and Python. It needs the network, and uv.

pip install uv
python -m benchmarks.wheels
"""

import subprocess
import sys
from pathlib import Path

_PYTHONS = ("3.11", "3.12", "3.13", "3.14")
_SYSTEMS = {
    "x86_64-pc-windows-msvc": _PYTHONS,
    "aarch64-apple-darwin": _PYTHONS,
    "x86_64-apple-darwin": _PYTHONS[:3],  # numba's last release for Intel Macs is older than Python 3.14
    "x86_64-manylinux_2_28": _PYTHONS,
}


def resolves(system: str, python: str) -> bool:
    project = Path(__file__).parent.parent / "pyproject.toml"
    target = ["--python-platform", system, "--python-version", python]
    done = subprocess.run(
        ["uv", "pip", "compile", project, "--only-binary", ":all:", *target], capture_output=True, text=True
    )
    pins = [line for line in done.stdout.splitlines() if line.startswith(("numba=", "numpy="))]
    print(system, python, done.stderr if done.returncode else " ".join(pins), flush=True)
    return done.returncode == 0


if __name__ == "__main__":
    results = [resolves(system, python) for system, pythons in _SYSTEMS.items() for python in pythons]
    sys.exit(not all(results))

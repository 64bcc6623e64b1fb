import os
from pathlib import Path

import pytest

from sbsrs.search.runtime.warmup import warm_up


@pytest.fixture(scope="session", autouse=True)
def kernels():
    warm_up()


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test sees the user's saved runs, or another test's cache."""
    monkeypatch.setenv("SBSRS_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def real_data():
    def find(name):
        path = Path(os.environ.get("SBSRS_DATA", Path(__file__).parents[2] / "shared" / "data"), name)
        if not path.exists():
            pytest.skip(f"{name} is not part of the project. Name its folder in SBSRS_DATA.")
        return path

    return find

import subprocess

import numpy as np
import pytest

pytest.register_assert_rewrite("support")


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def rng():
    return np.random.default_rng(2011)


@pytest.fixture
def sample():
    """The project's own material, small."""
    from support import BUILD

    subprocess.run([BUILD / "scripts/make_sample", "sample", "128"], check=True)
    return "sample"

import errno
from itertools import count
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import pytest
from hypothesis import settings

matplotlib.use("agg")
settings.register_profile("quick", max_examples=40, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    plt.close("all")


@pytest.fixture
def fill_the_disk(monkeypatch):
    """Return a function after which there is room for just one more draft."""
    drafts, opened = count(), Path.open

    def open_if_there_is_room(path, *arguments, **options):
        if path.suffix == ".part" and next(drafts):
            raise OSError(errno.ENOSPC, "No space left on device")
        return opened(path, *arguments, **options)

    return lambda: monkeypatch.setattr(Path, "open", open_if_there_is_room)

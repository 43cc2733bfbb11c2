import os
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
DATA = Path(os.environ.get("ZEROPLANE_DATA", ROOT.parent / "shared" / "data"))


def data(relative):
    """A file of the real data, which is other people's and not part of the project."""
    if not DATA.is_dir():
        reason = f"the real data is not in {DATA}; set ZEROPLANE_DATA to its folder"
        if os.environ.get("CI"):
            pytest.fail(reason)
        pytest.skip(reason)
    return DATA / relative

"""A warning that a test does not expect fails it."""

import os
import pathlib

import pytest


def pytest_collection_modifyitems(items):
    for item in items:
        for kind in ("NoteWarning", "ToleranceWarning"):
            item.add_marker(pytest.mark.filterwarnings(f"error::hypercircle.{kind}"), append=False)


@pytest.fixture
def data():
    if not os.environ.get("HYPERCIRCLE_DATA_DIR"):
        pytest.skip("HYPERCIRCLE_DATA_DIR is not set")
    return pathlib.Path(os.environ["HYPERCIRCLE_DATA_DIR"])

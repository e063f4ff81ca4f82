import importlib
import os

import pytest


@pytest.fixture
def optional():
    """Imports a package that the tests can do without, except in CI."""
    return importlib.import_module if os.environ.get("CI") else pytest.importorskip

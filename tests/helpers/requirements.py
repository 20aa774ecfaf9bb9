"""What a test does when the machine lacks something that it needs."""

import os
import sys

import pytest

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="uses rlimits and terminals")


def unavailable(reason):
    """Skip the test, or fail it in continuous integration, where nothing may be missing."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)

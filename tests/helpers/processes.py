"""Running R and Python in processes of their own."""

import os
import subprocess
import sys

# Taken before rpy2 starts, since it sets variables that mislead child processes.
ENVIRONMENT = os.environ | {"RETICULATE_PYTHON": sys.executable}


def run_process(*command, cwd=None, status=0, **variables):
    """All that a command prints, with `variables` in its environment. It must end in `status`."""
    done = subprocess.run(
        command, cwd=cwd, env=ENVIRONMENT | variables, capture_output=True, text=True, timeout=600
    )
    assert done.returncode == status, done.stdout + done.stderr
    return done.stdout + done.stderr

import os
import shutil
from importlib.util import find_spec

import pytest


def need_mpxj():
    """Skip without MPXJ or Java, except in CI, which is meant to have installed them."""
    has_java = shutil.which("java") or os.environ.get("JAVA_HOME")
    if not (find_spec("mpxj") and find_spec("jpype") and has_java):
        give_up = pytest.fail if os.environ.get("CI", "").lower() in ("1", "true") else pytest.skip
        give_up("This needs Java and the extra mpp")

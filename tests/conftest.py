"""Makes this checkout importable as `zeroplane`, whatever its folder is called."""

import importlib.util
import os
import sys

from hypothesis import HealthCheck, settings

from support.paths import ROOT

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

spec = importlib.util.spec_from_file_location("zeroplane", ROOT / "__init__.py")
sys.modules["zeroplane"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["zeroplane"])

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

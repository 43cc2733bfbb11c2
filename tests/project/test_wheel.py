"""pip gives a package that does the main job without QGIS."""

import os
import shutil
import subprocess
import sys

import pytest

from support.laws import adjusted
from support.paths import ROOT
from support.rasters import read_raster

JOB = """
import sys
sys.modules["qgis"] = sys.modules["osgeo"] = None
from zeroplane import api
table = api.estimate_sectors("synthetic_mast.csv", 40)
api.rasterize_roughness("synthetic_worldcover.tif", obukhov_length=-50, output_z0="z0.tif")
print(api.__file__, api.attach_to_stations(table, {"synthetic": (9, 49.65)})["d_060"][0], sep="\\n")
"""


def pip(*arguments):
    options = ["--quiet", "--no-deps", "--no-build-isolation", "--no-index", "--no-cache-dir"]
    subprocess.run([sys.executable, "-m", "pip", *arguments, *options], check=True)


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as a repository of its own, so that changes count before they are committed."""
    folder = tmp_path_factory.mktemp("repository") / "any-name"
    shutil.copytree(
        ROOT, folder, ignore=shutil.ignore_patterns(".git", ".*_cache", "demo-output", "__pycache__")
    )
    for command in ("init -q", "add .", "-c user.name=test -c user.email=test@example.org commit -qm test"):
        subprocess.run(["git", *command.split()], cwd=folder, check=True)
    return folder


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_the_installed_package_does_the_main_job(repository, site, tmp_path, way):
    source = f"git+{repository.as_uri()}"
    if way == "wheel":
        pip("wheel", repository, "--wheel-dir", tmp_path)
        (source,) = tmp_path.glob("zeroplane-*-py3-none-any.whl")
    pip("install", source, "--target", tmp_path / "packages")
    assert {path.name.split("-")[0] for path in (tmp_path / "packages").iterdir()} == {"zeroplane"}
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "packages")}
    where, d = subprocess.check_output(
        [sys.executable, "-c", JOB], cwd=site, env=environment, text=True
    ).splitlines()
    assert where.startswith(str(tmp_path / "packages"))
    assert float(d) == pytest.approx(14, abs=1)
    assert read_raster(site / "z0.tif").at(500_500, 5_500_100) == pytest.approx(adjusted(1.5, 10, 15, -50)[0])

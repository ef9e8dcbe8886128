"""Each way to install the last commit gives a burnish that cooks with its sources gone."""

import shutil
from pathlib import Path

import pytest

from support import ROOT, files_in, run, shell, write_material


def meson_install(source):
    shell("meson", "setup", f"{source}/build", source, "--prefix=/usr")
    shell("meson", "install", "-C", f"{source}/build", "--destdir", Path("root").resolve())


@pytest.mark.parametrize("way", ["clone", "dist", "deb"])
def test_it_cooks_with_the_checkout_gone(rng, way):
    shell("git", "clone", ROOT.as_uri(), "source")
    if way == "clone":
        meson_install("source")
    elif way == "dist":
        shell("meson", "setup", "source/build", "source")
        shell("meson", "dist", "-C", "source/build", "--no-tests")
        shell("tar", "-C", "source", "-xf", *Path("source/build/meson-dist").glob("*.xz"))
        meson_install(*Path("source").glob("burnish-*"))
    else:
        shell("source/scripts/make-deb")
        (package,) = Path("source/build-deb").glob("*.deb")
        assert "libpng" in shell("dpkg-deb", "--field", package, "Depends")
        shell("dpkg-deb", "--extract", package, "root")
    shutil.rmtree("source")
    shell("root/usr/bin/burnish", "cook", write_material("m", rng), "-o", "out")
    shell("root/usr/bin/burnish", "chart", "specular", "gold", "-o", "chart.png")
    run("cook", "m", "-o", "wanted")
    assert files_in("out") == files_in("wanted")

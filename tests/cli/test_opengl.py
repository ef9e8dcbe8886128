"""A real driver loads our files, and decodes what we decode."""

from pathlib import Path

import numpy as np
import pytest

import opengl
from support import Dds, read_png, run, smooth_noise, write_png

# Direct3D 11 lets a decoder's interpolants miss by more than 3% of the endpoints' distance.
# llvmpipe weighs them in 256ths and truncates, which is within two codes.
TOLERANCE = {"bc1": 2, "bc3": 2, "bc4": 2, "bc5": 2}
FORMATS = ["bc1", "bc3", "bc4", "bc5", "bc7", "rgba8", "rgba16", "rgba16f", "rgba32f"]


def assert_driver_agrees(path):
    dds = Dds(path)
    run("unpack", path, "-o", "ours.png")
    for k, theirs in enumerate(opengl.sample_levels(dds)):
        ours = read_png(f"ours_mip{k}.png" if k else "ours.png")
        ours = ours / (65535 if dds.format[4:6] in ("16", "32") else 255)
        miss = np.abs(ours - theirs[..., : ours.shape[2]]).max() * 255
        assert miss <= TOLERANCE.get(dds.format, 0) + 0.01, f"level {k}"


def test_cooked_textures(sample):
    run("cook", sample, "-o", "out")
    files = sorted(Path("out").glob("*.dds"))
    assert len(files) == 3
    for file in files:
        assert_driver_agrees(file)


@pytest.mark.parametrize("size", [(32, 32), (37, 10), (1, 9)])
@pytest.mark.parametrize("pixel_format", FORMATS)
def test_every_format(rng, pixel_format, size):
    write_png("in.png", 255 * smooth_noise(rng, *size, 4))
    run("pack", "in.png", "--as", "data", "--format", pixel_format, "-o", "t.dds")
    assert_driver_agrees("t.dds")


def test_one_bit_alpha(rng):
    write_png("in.png", 255 * smooth_noise(rng, 32, 32, 4))
    run("pack", "in.png", "--as", "color", "--one-bit-alpha", "-o", "t.dds")
    assert_driver_agrees("t.dds")


@pytest.mark.parametrize("pixel_format", [name for name in FORMATS if name.startswith("bc")])
def test_random_blocks(rng, pixel_format):
    write_png("in.png", np.zeros((128, 128, 4)))
    run("pack", "in.png", "--as", "data", "--format", pixel_format, "-o", "t.dds")
    data = Path("t.dds").read_bytes()
    header = 148 if Dds("t.dds").dxgi else 128
    Path("t.dds").write_bytes(data[:header] + rng.bytes(len(data) - header))
    assert_driver_agrees("t.dds")

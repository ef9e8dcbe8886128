"""What holds for any size, format and setting, on seeded random cases."""

import numpy as np
import pytest

from support import Dds, bumpy_normals, files_in, normals_of, packed, read_png, run
from support import smooth_noise, to_linear, write_exr, write_png

# The channels that each holds, and the most RMS error, in codes, that its finest steps allow on a
# gentle gradient: half of a step of 5-bit ends for BC1 and BC3, and about one code for the others.
FORMATS = {
    "bc1": (3, 4),
    "bc3": (4, 4),
    "bc4": (1, 1),
    "bc5": (2, 1),
    "bc7": (4, 2),
    "rgba8": (4, 0),
}


@pytest.fixture(params=range(8))
def case(request):
    """A generator, and a width and a height that are often tiny or odd."""
    rng = np.random.default_rng(request.param)
    return rng, *(int(2 ** rng.uniform(0, 7)) for _ in range(2))


@pytest.mark.parametrize("name", FORMATS)
def test_a_texture_decodes_to_its_source_here_and_elsewhere(case, name):
    rng, width, height = case
    channels, most = FORMATS[name]
    slopes = rng.uniform(-0.45, 0.45, (2, 4))
    image = np.rint(128 + np.dstack(np.mgrid[:height, :width]) @ slopes)
    words = ["pack", write_png("in.png", image), "--as", "data", "--separate-alpha"]
    words += ["--format", name, "--quality", rng.choice(["fast", "default", "best"])]
    run(*words, "-o", "t.dds", "--header", rng.choice(["plain", "dx10"]))
    run(*words, "-o", "t.ktx2", *rng.choice(2) * ["--zstd"])
    for container in ("dds", "ktx2"):
        run("unpack", f"t.{container}", "-o", f"{container}/t.png")
    assert files_in("dds") == files_in("ktx2")
    assert len(files_in("dds")) == max(width, height).bit_length()
    ours, theirs = read_png("dds/t.png")[..., :channels], 255 * Dds("t.dds").texels()
    assert np.abs(ours - theirs[..., :channels]).max() < 1.01
    assert np.sqrt(((ours - image[..., :channels]) ** 2).mean()) <= most


@pytest.mark.parametrize("end, bits", [("tga", 8), ("bmp", 8), ("tif", 16), ("exr", 16)])
def test_an_image_comes_back_from_each_lossless_format(case, end, bits):
    rng, width, height = case
    image = rng.integers(1, 2**bits, size=(height, width, 4))
    words = ("--as", "data", "--levels", 1)
    run("pack", write_png("in.png", image, bits), *words, "-o", f"between.{end}")
    run("pack", f"between.{end}", *words, "-o", "out.png")
    assert np.array_equal(read_png("out.png"), image)


@pytest.mark.parametrize("width", [1, 7, 8, 127, 128, 129, 700, 32767, 32768])
def test_a_radiance_file_holds_light_to_half_a_step(rng, width):
    texels = 2 ** rng.uniform(-14, 14, (width, 1)) * rng.random((width, 3))
    texels[0] = 0.999, 0.5, -1  # rounds up to the next exponent
    repeats = rng.choice([1, 2, 3, 300], width, p=[0.9, 0.04, 0.04, 0.02])
    image = np.stack([texels, np.repeat(texels, repeats, axis=0)[:width], 0 * texels])
    words = ("--as", "hdr", "--levels", 1)
    wanted = packed("pack", write_exr("in.exr", image), *words)[0][..., :3].clip(0)
    run("pack", "in.exr", *words, "-o", "t.hdr")
    got = packed("pack", "t.hdr", *words)[0][..., :3]
    assert (np.abs(got - wanted) <= wanted.max(axis=2, keepdims=True) / 255).all()


def test_every_level_keeps_the_mean_of_data_and_of_covered_light(case):
    rng, width, height = case
    image = rng.integers(1, 256, size=(height, width, 4)) / 255
    words = ("pack", write_png("in.png", 255 * image), "--edges", rng.choice(["wrap", "clamp"]))
    for level in packed(*words, "--as", "data"):
        assert level.mean((0, 1)) == pytest.approx(image.mean((0, 1)), abs=1e-5)
    light = (to_linear(image[..., :3]) * image[..., 3:]).mean((0, 1))
    for level in packed(*words, "--as", "color"):
        assert (level[..., :3] * level[..., 3:]).mean((0, 1)) == pytest.approx(light, abs=1e-4)


@pytest.mark.parametrize("model", ["blinn-phong", "ggx"])
def test_a_joint_chain_ends_in_the_mean_normal_and_never_sharpens(case, model):
    rng, width, height = case
    normals = bumpy_normals(rng, width, height)
    write_png("r.png", 40 + 150 * smooth_noise(rng, width, height, 1))
    words = ("mips", "--normal", write_png("n.png", normals), "--roughness", "r.png")
    corrected = packed(*words, "--model", model)
    mean = normals_of(normals / 255).mean((0, 1))
    last = 2 * corrected[-1][0, 0, :3] - 1
    assert last == pytest.approx(mean / np.linalg.norm(mean), abs=1e-4)
    for level, plain in zip(corrected, packed(*words, "--model", model, "--method", "plain")):
        wider = (level - plain)[..., 3] * (1 if model == "ggx" else -1)
        assert wider.min() > -1e-5

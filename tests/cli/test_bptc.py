"""BC7 and BC6H, as a driver decodes them."""

import collections
from pathlib import Path

import numpy as np
import pytest

import opengl
from support import (
    Dds,
    bumpy_normals,
    degrees_between,
    instruction_sets,
    normals_of,
    packed,
    run,
    smooth_noise,
    write_exr,
    write_png,
)

QUALITIES = ["fast", "default", "best"]


def encoded(source, role, pixel_format, *words, **options):
    words = ("--as", role, "--format", pixel_format, "--levels", 1, *words)
    run("pack", source, *words, "-o", "t.dds", **options)
    return opengl.sample_levels(Dds("t.dds"))[0]


def blocks_of(path):
    return np.frombuffer(Dds(path).levels[0].data, np.uint8).reshape(-1, 16)


def varied(rng, size=128, channels=4):
    """Smooth, sharp, flat, clear and opaque regions, in 8 bits."""
    image = smooth_noise(rng, size, size, channels, cell=9)
    patches = smooth_noise(rng, size, size, 3, cell=5) > 0.5
    image[..., :3] = np.where(np.arange(size)[:, None, None] < size / 3, patches, image[..., :3])
    image[..., :3] += rng.normal(0, 0.08, (size, size, 3)) * smooth_noise(rng, size, size, 1) ** 4
    image[-8:, :, :3] = image[-1, 0, :3]
    image[..., 3:] = image[..., 3:] * 4 - 1 + (np.arange(size)[:, None] // 12 % 2) * 9
    return np.rint(255 * np.clip(image, 0, 1))


def psnr(got, wanted):
    return -10 * np.log10(((got - wanted) ** 2).mean())


def test_each_quality_beats_the_last_and_bc3_and_the_best_uses_every_mode(rng):
    image = varied(rng)
    write_png("in.png", image)
    scores = [psnr(encoded("in.png", "data", "bc3", "--quality", "best"), image / 255)]
    scores += [
        psnr(encoded("in.png", "data", "bc7", "--quality", q), image / 255) for q in QUALITIES
    ]
    assert scores == sorted(set(scores))
    assert {int(byte & -byte).bit_length() for byte in blocks_of("t.dds")[:, 0].astype(int)} == {
        *range(1, 9)
    }


@pytest.mark.parametrize("quality", QUALITIES)
@pytest.mark.parametrize("role", ["color", "normal"])
def test_opaque_and_clear_texels_stay_exactly_so(rng, quality, role):
    image = varied(rng)
    image[:16, :, 3] = rng.choice([0, 1, 128, 254, 255], (16, 128))
    alpha = np.rint(
        255 * encoded(write_png("in.png", image), role, "bc7", "--quality", quality)[..., 3]
    )
    extreme = np.isin(image[..., 3], (0, 255))
    assert np.array_equal(alpha[extreme], image[..., 3][extreme])


@pytest.mark.parametrize("quality", QUALITIES)
def test_a_block_of_one_colour_is_exact(rng, quality):
    image = np.kron(rng.integers(256, size=(32, 32, 4)), np.ones((4, 4, 1)))
    image[:64, :, 3] = 255
    got = encoded(write_png("in.png", image), "data", "bc7", "--quality", quality)
    assert np.array_equal(np.rint(255 * got), image)


def test_normals_are_encoded_for_their_angle(rng):
    image = bumpy_normals(rng, 64, 64, slope=1.5)
    write_png("in.png", image)
    as_normal, as_data = (
        (
            degrees_between(normals_of(encoded("in.png", role, "bc7")), normals_of(image / 255))
            ** 2
        ).mean()
        for role in ("normal", "data")
    )
    assert as_normal < 0.97 * as_data


@pytest.mark.parametrize("pixel_format", ["bc1", "bc7"])
def test_perceptual_weights_favour_green_over_blue(rng, pixel_format):
    image = np.rint(255 * smooth_noise(rng, 64, 64, 3, cell=3))
    write_png("in.png", image)
    even, weighted = (
        ((encoded("in.png", "color", pixel_format, *words)[..., :3] - image / 255) ** 2).mean(
            (0, 1)
        )
        for words in ([], ["--perceptual"])
    )
    assert weighted[1] < even[1] and weighted[2] > even[2]


def light(rng):
    stops = 14 * smooth_noise(rng, 128, 128, 1, cell=60) - 6
    stops = stops + np.linspace(0, 1.5, 128)[:, None, None] ** 4 * varied(rng, channels=3) / 255
    return 2**stops


def test_bc6h_keeps_light_to_a_small_share_of_a_stop(rng):
    image = light(rng)
    write_exr("in.exr", image)
    errors = [
        np.log2(encoded("in.exr", "hdr", "bc6h", "--quality", quality)[..., :3] / image)
        for quality in QUALITIES
    ]
    spreads = [(error**2).mean() for error in errors]
    assert spreads == sorted(set(spreads), reverse=True)
    assert np.abs(errors[1][:32]).mean() < 0.01 and abs(errors[1].mean()) < 0.01
    modes = collections.Counter(int(b & (31 if b & 2 else 1)) for b in blocks_of("t.dds")[:, 0])
    assert len(modes) >= 12


def test_bc6h_holds_any_one_half_exactly_and_clamps_the_rest(rng):
    halves = rng.integers(0x7C00, size=(16, 16, 3)).astype("u2").view("f2").astype(float)
    halves[0, :3] = [[0, 0, 0], [65504, 65504, 0], [-1, 1e9, 1]]
    image = np.kron(halves, np.ones((4, 4, 1)))
    got = encoded(write_exr("in.exr", image), "hdr", "bc6h")
    assert np.array_equal(got[..., :3], np.clip(image, 0, 65504))
    assert (
        "clamped" in run("pack", "in.exr", "--as", "hdr", "--format", "bc6h", "-o", "t.dds").stderr
    )


def test_random_bc6h_blocks_decode_as_on_a_driver(rng):
    encoded(write_exr("in.exr", np.ones((256, 256, 3))), "hdr", "bc6h")
    data = Path("t.dds").read_bytes()
    Path("t.dds").write_bytes(data[:148] + rng.bytes(len(data) - 148))
    ours = packed("pack", "t.dds", "--as", "data", "--levels", 1)[0]
    assert np.array_equal(ours, opengl.sample_levels(Dds("t.dds"))[0])


@pytest.mark.parametrize("quality", QUALITIES)
@pytest.mark.parametrize(
    "role, pixel_format", [("color", "bc7"), ("normal", "bc7"), ("hdr", "bc6h")]
)
def test_every_instruction_set_gives_the_same_bytes(rng, role, pixel_format, quality):
    source = (
        write_exr("in.exr", light(rng)) if role == "hdr" else write_png("in.png", varied(rng, 100))
    )
    files = set()
    for name in instruction_sets():
        encoded(source, role, pixel_format, "--quality", quality, env={"BURNISH_SIMD": name})
        files.add(Path("t.dds").read_bytes())
    assert len(files) == 1

"""Which way a normal map's green points, told from its slopes."""

import json
import subprocess

import numpy as np
import pytest
from PIL import Image

from support import BUILD, instruction_sets, smooth_noise, unit, write_png

SIZE = 256


def slopes_of(height):
    """X and Y of the normal before it is normalised, with green up."""
    down, across = np.gradient(height)
    return np.dstack([-across, down])


def rolling(rng, relief, cell=6, width=SIZE, height=SIZE):
    return slopes_of(relief * smooth_noise(rng, width, height, 1, cell)[..., 0])


def save(slopes, path="n.png", **options):
    normals = unit(np.dstack([slopes, np.ones(slopes.shape[:2])]))
    Image.fromarray(np.rint((normals + 1) * 127.5).astype(np.uint8)).save(path, **options)
    return path


def complaints(*words, env=None):
    command = [BUILD / "burnish", "validate", "--json", *map(str, words)]
    (result,) = json.loads(subprocess.run(command, capture_output=True, env=env).stdout)["results"]
    return [f["message"] for f in result["findings"] if f["rule"] == "normal-green-flipped"]


def verdict(path, *words):
    not_up = complaints("--normal", path, "--green", "up", *words)
    not_down = complaints("--normal", path, "--green", "down", *words)
    assert not (not_up and not_down)
    return "down" if not_up else "up" if not_down else None


def atlas(rng):
    """Faint detail on islands that are each tilted their own way, with hard seams between."""
    y, x = np.mgrid[:SIZE, :SIZE]
    centres = rng.random((40, 2)) * SIZE
    island = np.argmin([(x - a) ** 2 + (y - b) ** 2 for a, b in centres], axis=0)
    return rolling(rng, 0.3) + rng.uniform(-1, 1, (40, 2))[island]


@pytest.mark.parametrize("way, sign", [("up", 1), ("down", -1)])
def test_seams_do_not_drown_the_detail_of_an_atlas(rng, way, sign):
    for _ in range(3):
        assert verdict(save(atlas(rng) * [1, sign])) == way


@pytest.mark.parametrize("way, sign", [("up", 1), ("down", -1)])
def test_a_jpeg_with_little_relief_is_read(rng, way, sign):
    assert verdict(save(rolling(rng, 0.5, cell=12) * [1, sign], "n.jpg", quality=75)) == way


@pytest.mark.parametrize("width, height", [(64, 64), (101, 67), (700, 33), (33, 700), (513, 259)])
def test_a_map_of_any_shape_is_read(rng, width, height):
    assert verdict(save(rolling(rng, 2, 6, width, height))) == "up"


def test_panels_are_read_by_their_corners():
    y, x = np.mgrid[:1024, :1024]
    from_groove = np.minimum(abs((x + 9) % 170 - 85), abs((y + 5) % 130 - 65))
    assert verdict(save(slopes_of(np.minimum(from_groove, 4) * 0.7))) == "up"


def test_a_map_that_holds_only_x_and_y_is_read(rng):
    stored = np.array(Image.open(save(rolling(rng, 2) * [1, -1])))
    assert verdict(write_png("xy.png", stored * [1, 1, 0])) == "down"


def test_what_is_no_surface_has_no_verdict(rng):
    for size, cell in [(17, 2), (32, 6), (64, 3), (128, 20), (SIZE, 1), (SIZE, 8), (SIZE, 60)]:
        assert verdict(save(smooth_noise(rng, size, size, 2, cell) - 0.5)) is None
    assert verdict(save(np.zeros((SIZE, SIZE, 2)))) is None


@pytest.mark.parametrize("lean", [1, -1])
def test_grey_diagonal_stripes_have_no_verdict(rng, lean):
    """They are what JPEG leaves of a fine twill, whichever way its green pointed."""
    y, x = np.mgrid[:SIZE, :SIZE]
    brightness = 0.2 * np.sin(0.5 * (x + lean * y)) + rng.normal(0, 0.01, (SIZE, SIZE))
    assert verdict(save(np.dstack([brightness, brightness]))) is None


def test_a_faint_grain_does_not_overrule_rivets_of_the_other_convention(rng):
    y, x = np.mgrid[:SIZE, :SIZE]
    rivets = sum(8 * np.exp(-((x - a) ** 2 + (y - a) ** 2) / 50) for a in (40, 130, 200))
    grain = rolling(rng, 0.1, cell=4) * [1, -1]
    assert verdict(save(grain)) == "down"
    assert verdict(save(grain + slopes_of(rivets))) is None


def test_a_fine_knurl_is_not_read_by_its_alias():
    y, x = np.mgrid[:512, :512]
    for across, down in [(0.3, 0.15), (0.12, 0.33), (0.28, 0.22)]:  # cycles a texel
        knurl = 0.3 * np.sin(2 * np.pi * across * x) * np.sin(2 * np.pi * down * y)
        assert verdict(save(slopes_of(knurl))) != "down"


def test_masked_texels_have_no_vote(rng):
    slopes, mask = rolling(rng, 2), np.full((SIZE, SIZE), 255)
    slopes[:, 60:, 1] *= -1
    mask[:, 60:] = 0
    assert verdict(save(slopes)) == "down"
    assert verdict("n.png", "--mask", write_png("mask.png", mask)) == "up"


def test_the_reading_is_the_same_on_any_threads_and_instruction_set(rng):
    save(atlas(rng)[:, :251] * [1, -1])
    said = [
        complaints("--normal", "n.png", "--threads", threads, env={"BURNISH_SIMD": simd})
        for threads, simd in enumerate(instruction_sets(), 1)
    ]
    assert said[0] and all(words == said[0] for words in said)

"""Each vector lane encodes one block, and its bytes depend on nothing else."""

import numpy as np
import pytest

from support import Dds, degrees_between, instruction_sets, normals_of, packed, run, write_png

SIDE = 24  # blocks


def image_of(blocks):
    return blocks.reshape(SIDE, SIDE, 4, 4, -1).swapaxes(1, 2).reshape(4 * SIDE, 4 * SIDE, -1)


def assorted_blocks(rng):
    """Flat, faint, noisy and clipped blocks in 16 bits, a fifth of them with alpha."""
    count = SIDE * SIDE
    noise = rng.choice([0, 1e-4, 0.003, 0.02, 0.2, 50], (count, 1, 1))
    blocks = rng.random((count, 1, 4)) + noise * rng.normal(size=(count, 16, 4))
    grey = rng.random(count) < 0.2
    blocks[grey, :, :3] = blocks[grey, :, :1]
    blocks[rng.random(count) < 0.8, :, 3] = 1
    return np.rint(65535 * np.clip(blocks, 0, 1))


def encoded_blocks(blocks, words, simd):
    write_png("in.png", image_of(blocks), 16)
    run("pack", "in.png", *words, "--levels", 1, "-o", "t.dds", env={"BURNISH_SIMD": simd})
    return np.frombuffer(Dds("t.dds").levels[0].data, np.uint8).reshape(SIDE * SIDE, -1)


@pytest.mark.parametrize("quality", ["fast", "default", "best"])
@pytest.mark.parametrize("pixel_format", ["bc1", "bc3", "bc7"])
@pytest.mark.parametrize("role", ["data", "normal", "color --perceptual"])
def test_a_block_does_not_depend_on_its_neighbours_or_the_instruction_set(
    rng, role, pixel_format, quality
):
    blocks = assorted_blocks(rng)
    words = ("--as", *role.split(), "--format", pixel_format, "--quality", quality)
    mixed = encoded_blocks(blocks, words, "baseline")
    order = np.argsort(blocks.std(1).sum(1))  # like beside like, so that whole vectors skip work
    for simd in instruction_sets():
        assert np.array_equal(encoded_blocks(blocks[order], words, simd), mixed[order]), simd


@pytest.mark.parametrize("quality", ["fast", "default", "best"])
def test_two_normals_in_a_block_come_back_however_far_apart(rng, quality):
    """Half a code of RGB565 in each channel, at the shortest length, is under five degrees."""
    ends = rng.normal(size=(SIDE * SIDE, 2, 3))
    ends[..., 2] = np.abs(ends[..., 2])
    ends /= np.linalg.norm(ends, axis=-1, keepdims=True)
    picks = rng.random((SIDE * SIDE, 16)) < rng.random((SIDE * SIDE, 1))
    normals = image_of(np.where(picks[..., None], ends[:, :1], ends[:, 1:]))
    write_png("n.png", (normals + 1) / 2 * 65535, 16)
    top = packed("pack", "n.png", "--as", "normal", "--quality", quality, to="bc3")[0]
    assert degrees_between(normals_of(top), normals).max() < 5


@pytest.mark.parametrize("quality", ["fast", "default", "best"])
def test_nearly_flat_normals_come_out_as_well_as_flat_ones(rng, quality):
    """Five bits of red cannot hold zero, but a blend of two ends comes within 0.75 degrees."""
    normals = np.array([0, 0, 1]) + rng.normal(0, 0.001, (32, 32, 3))
    write_png("n.png", np.minimum(normals + 1, 2) / 2 * 65535, 16)
    top = packed("pack", "n.png", "--as", "normal", "--quality", quality, to="bc3")[0]
    assert len(np.unique(top.reshape(-1, 4), axis=0)) <= 4
    assert degrees_between(normals_of(top), np.array([0, 0, 1.0])).max() < 1

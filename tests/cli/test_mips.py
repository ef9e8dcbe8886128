from pathlib import Path

import numpy as np
import pytest

from support import (
    FLAT,
    Dds,
    bumpy_normals,
    degrees_between,
    normals_of,
    packed,
    read_png,
    refusal,
    run,
    smooth_noise,
    solid,
    to_linear,
    to_srgb,
    unit,
    write_png,
)


def area_mean(image, width, height):
    """Exact, by cutting each texel into as many pieces as there are outputs."""
    rows = np.repeat(image, height, 0).reshape(height, -1, *image.shape[1:]).mean(1)
    return np.repeat(rows, width, 1).reshape(height, width, -1, image.shape[2]).mean(2)


def toksvig(mean, stored, model):
    length = np.linalg.norm(mean, axis=-1)
    variance = (1 - length) / length
    if model == "ggx":
        return np.minimum(1, stored**4 + 2 * np.maximum(variance, 0)) ** 0.25
    power = 1 / (1 / (2 * 1024**stored) + variance)
    return np.clip(np.log2(power / 2) / 10, 0, 1)


@pytest.mark.parametrize("size", [(32, 32), (21, 13), (1, 7), (70, 3)])
@pytest.mark.parametrize("model, flag", [("blinn-phong", "--gloss"), ("ggx", "--roughness")])
def test_joint_chain_is_toksvig_of_the_carried_means(rng, model, flag, size):
    normals = bumpy_normals(rng, *size)
    stored = np.rint(50 + 200 * smooth_noise(rng, *size, 1))
    write_png("n.png", normals), write_png("g.png", stored)
    carried = np.dstack([normals_of(normals / 255), stored / 255])
    levels = packed("mips", "--normal", "n.png", flag, "g.png", "--model", model)
    assert levels[-1].shape[:2] == (1, 1)
    for level in levels:
        carried = area_mean(carried, level.shape[1], level.shape[0])
        assert degrees_between(normals_of(level), carried[..., :3]).max() < 0.01
        assert level[..., 3] == pytest.approx(
            toksvig(carried[..., :3], carried[..., 3], model), abs=3e-4
        )


def test_plain_method_only_averages_gloss(rng):
    write_png("n.png", bumpy_normals(rng, 16, 16))
    gloss = rng.integers(256, size=(16, 16, 1))
    write_png("g.png", gloss)
    levels = packed("mips", "--normal", "n.png", "--gloss", "g.png", "--method", "plain")
    assert levels[2][..., 3] == pytest.approx(area_mean(gloss / 255, 4, 4)[..., 0], abs=1e-6)


def test_a_power_range_changes_the_stored_gloss():
    words = ("--normal", "0.5,0.5,1", "--roughness", 0.5, "--power-range", "1:8192")
    assert packed("mips", *words)[0][0, 0, 3] == pytest.approx(np.log2(30) / 13, abs=1e-6)


@pytest.mark.parametrize("size", [(64, 64), (23, 11)])
@pytest.mark.parametrize(
    "flat, bits", [(FLAT, 8), ((127, 127, 255), 8), ((32768, 32768, 65535), 16)]
)
def test_a_flat_normal_is_one_value_near_straight_up_on_every_level(size, flat, bits):
    write_png("n.png", solid(flat, *size), bits)
    levels = packed("mips", "--normal", "n.png", "--gloss", 0.6, to="bc3")
    texels = np.concatenate([level.reshape(-1, 4) for level in levels])
    assert (texels == texels[0]).all()
    assert degrees_between(normals_of(texels[0]), np.array([0, 0, 1.0])) <= 0.75
    assert texels[0, 3] == 153 / 255


@pytest.mark.parametrize(
    "words", [("--gloss", 1), ("--gloss", 0.5), ("--roughness", 0, "--model", "ggx")]
)
def test_a_constant_normal_leaves_gloss_alone_to_the_bit(rng, words):
    for _ in range(4):
        write_png("n.png", solid((*rng.integers(60, 200, 2), 230), 27, 14))
        assert all(
            (level[..., 3] == words[1]).all()
            for level in packed("mips", "--normal", "n.png", *words)
        )


def test_gloss_never_scales_the_normal(rng):
    write_png("n.png", bumpy_normals(rng, 32, 32))
    write_png("g.png", 255 * rng.integers(2, size=(32, 32)))
    for pixel_format in ("rgba32f", "bc3"):
        varied = packed("mips", "--normal", "n.png", "--gloss", "g.png", to=pixel_format)
        constant = packed("mips", "--normal", "n.png", "--gloss", 1, to=pixel_format)
        assert all((a[..., :3] == b[..., :3]).all() for a, b in zip(varied, constant))


def test_enlarging_a_normal_map_counts_the_spread_that_it_blends():
    tilt = np.array([[[0.6, 0, 0.8], [-0.6, 0, 0.8]]])
    write_png("n.png", (tilt + 1) / 2 * 65535, 16), write_png("g.png", solid(255, 4, 2))
    top = packed("mips", "--normal", "n.png", "--gloss", "g.png", "--edges", "clamp")[0]
    blends = np.array([[0.6, 0, 0.8], [0.3, 0, 0.8], [-0.3, 0, 0.8], [-0.6, 0, 0.8]])
    assert degrees_between(normals_of(top[0]), blends).max() < 0.01
    assert top[0, :, 3] == pytest.approx(toksvig(blends, np.ones(4), "blinn-phong"), abs=1e-4)


def test_opposed_and_empty_normals_stay_finite():
    write_png("n.png", np.array([[[255, 128, 255], [0, 127, 0]], [[128] * 3, [127] * 3]]))
    levels = packed("mips", "--normal", "n.png", "--gloss", 1)
    assert all(np.isfinite(level).all() for level in levels)
    assert levels[0][1, 0, :3] == pytest.approx([0.5, 0.5, 1])


def test_green_down_sources_are_flipped(rng):
    normals = bumpy_normals(rng, 8, 8)
    write_png("dx.png", normals * [1, -1, 1] + [0, 255, 0])
    top = packed("mips", "--normal", "dx.png", "--gloss", 1, "--green", "down")[0]
    assert degrees_between(normals_of(top), normals_of(normals / 255)).max() < 0.01


@pytest.mark.parametrize("layout", ["black blue", "grey blue", "two channels", ":ag"])
def test_z_is_computed_for_maps_with_only_x_and_y(rng, layout):
    x, y, _ = np.moveaxis(bumpy_normals(rng, 8, 8), -1, 0)
    planes = {
        "black blue": [x, y, 0 * x],
        "grey blue": [x, y, 0 * x + 128],
        "two channels": [x, y],
        ":ag": [0 * x, y, 0 * x, x],
    }[layout]
    write_png("n.png", np.dstack(planes))
    top = packed("mips", "--normal", "n.png" + (layout if layout[0] == ":" else ""), "--gloss", 1)[
        0
    ]
    xy = np.dstack([x, y]) / 127.5 - 1
    expected = unit(np.dstack([xy, np.sqrt(1 - (xy**2).sum(-1))]))
    assert degrees_between(normals_of(top), expected).max() < 0.01


def test_black_and_white_average_to_188():
    write_png("c.png", np.array([[0, 255], [255, 0]]))
    run("mips", "--color", "c.png", "-o", "out.png")
    assert read_png("out_mip1.png").tolist() == [[[188, 188, 188, 255]]]


def test_chains_of_any_size_keep_the_mean(rng):
    for _ in range(8):
        image = rng.integers(256, size=(*rng.integers(1, 90, 2), 3))
        write_png("c.png", image)
        for level in packed("mips", "--color", "c.png"):
            assert level[..., :3].mean((0, 1)) == pytest.approx(
                to_linear(image / 255).mean((0, 1)), abs=1e-5
            )


def test_kaiser_keeps_a_wave_that_box_dulls_and_stops_one_that_box_aliases():
    def amplitude(period, name):
        write_png(
            "c.png",
            np.tile(32768 + 20000 * np.sin(np.arange(240) * 2 * np.pi / period), (4, 1)),
            16,
        )
        return (
            packed("pack", "c.png", "--as", "data", "--filter", name)[1][0, :, 0].std()
            * 2**0.5
            * 65535
            / 20000
        )

    # A box over two texels has the response cos(pi / period).
    assert amplitude(8, "box") == pytest.approx(np.cos(np.pi / 8), abs=1e-3)
    assert amplitude(8, "kaiser") == pytest.approx(1, abs=0.02)
    assert amplitude(2.5, "box") == pytest.approx(np.cos(np.pi / 2.5), abs=1e-3)
    assert amplitude(2.5, "kaiser") < 0.02


def test_wrapped_edges_tile_and_clamped_ones_do_not(rng):
    image = rng.integers(256, size=(80, 48, 3))
    write_png("a.png", image), write_png("b.png", np.roll(image, (6, 10), (0, 1)))
    for edges, tiles in (("wrap", True), ("clamp", False)):
        a, b = (
            packed("mips", "--color", name, "--filter", "kaiser", "--edges", edges)[1]
            for name in ("a.png", "b.png")
        )
        assert np.allclose(np.roll(a, (3, 5), (0, 1)), b, atol=1e-5) == tiles


@pytest.mark.parametrize("name", ["box", "kaiser"])
def test_a_cut_out_gets_no_fringe(rng, name):
    inside = smooth_noise(rng, 64, 64, 1) > 0.6
    write_png("leaf.png", np.where(inside, [30, 200, 40, 255], [255, 0, 255, 0]))
    for level in packed("mips", "--color", "leaf.png", "--filter", name):
        visible = to_srgb(level[level[..., 3] > 0.1][:, :3]) * 255
        assert np.abs(visible - [30, 200, 40]).max() < 1.5


def test_clear_regions_keep_their_colour():
    write_png("c.png", solid((10, 150, 90, 0)))
    assert (packed("mips", "--color", "c.png", to="rgba8")[-1] * 255).round().tolist() == [
        [[10, 150, 90, 0]]
    ]


def test_alpha_test_coverage_is_kept(rng):
    alpha = np.clip(smooth_noise(rng, 256, 256, 1, cell=3) * 4 - 2.2, 0, 1)
    write_png("grass.png", np.dstack([solid((40, 160, 40), 256), alpha * 255]))

    def coverage(*words):
        return [
            (level[..., 3] >= 0.5).mean()
            for level in packed("mips", "--color", "grass.png", *words)[:5]
        ]

    top = (np.rint(alpha * 255) >= 127.5).mean()
    assert coverage()[4] < top / 2
    assert coverage("--alpha-cutoff", 0.5) == pytest.approx([top] * 5, abs=0.01)


def test_png_levels_keep_sixteen_bits(rng):
    gloss = rng.integers(65536, size=(4, 8, 1))
    write_png("g.png", gloss, 16), write_png("n.png", solid(FLAT, 8, 4))
    run("mips", "--normal", "n.png", "--gloss", "g.png", "-o", "out/l.png")
    assert sorted(file.name for file in Path("out").iterdir()) == [
        "l.png",
        "l_mip1.png",
        "l_mip2.png",
        "l_mip3.png",
    ]
    assert (read_png("out/l.png")[..., 3:] == gloss).all()


def test_levels_limits_the_chain():
    write_png("n.png", solid(FLAT, 16))
    run("mips", "--normal", "n.png", "--gloss", 1, "--levels", 2, "-o", "t.dds")
    assert [level.width for level in Dds("t.dds").levels] == [16, 8]


@pytest.mark.parametrize(
    "words, said",
    [
        (("--normal", "n.png"), "--gloss or --roughness"),
        (("--normal", "n.png", "--gloss", 1, "--roughness", 1), "are the same map"),
        (("--normal", "n.png", "--gloss", 1, "--format", "bc1"), "no alpha to hold the gloss"),
        (("--normal", "n.png", "--gloss", 128), "divide an 8-bit value by 255"),
        (("--normal", "n.png", "--gloss", "n.png:x"), "names no channels"),
        (("--normal", "grey.png", "--gloss", 1), "is it a height map?"),
        (("--normal", r"C:\art\a.png", "--gloss", 1), r"C:\art\a.png: no such file"),
    ],
)
def test_refusals(words, said):
    write_png("n.png", solid(FLAT)), write_png("grey.png", solid(7))
    assert said in refusal("mips", *words, "-o", "t.dds")
    assert not Path("t.dds").exists()

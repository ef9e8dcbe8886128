"""What a cook reads from the pixels: green, cut-outs, clipped heights, and where to pad."""

import numpy as np
import pytest
from support import Dds, results, run, smooth_noise, unit, write_exr, write_json, write_png


def cook(*flags, to="out"):
    (result,) = results("cook", "art", "-o", to, *flags)
    return result


def codes(result):
    return {note["code"] for note in result["diagnostics"]}


def write_relief(path, rng, green):
    down_rows, across = np.gradient(4 * smooth_noise(rng, 128, 128, 1)[..., 0])
    y = down_rows if green == "up" else -down_rows
    write_png(path, (unit(np.dstack([-across, y, np.ones_like(y)])) + 1) * 127.5)


@pytest.mark.parametrize("green", ["up", "down"])
@pytest.mark.parametrize(("name", "flags"), [("m", ["--green", "auto"]), ("T_m", [])])
def test_the_slopes_decide_an_open_green(rng, green, name, flags):
    write_relief(f"art/{name}_normal.png", rng, green)
    for folder in ("out", "out", "fetched"):
        result = cook(*flags, "--cache", "cache", to=folder)
        assert result["green"] == green and "green-from-slopes" in codes(result)
        assert "normal-green-flipped" not in {finding["rule"] for finding in result["findings"]}
    assert {file["state"] for file in cook("--green", green)["outputs"]} == {"current"}
    assert results("validate", "art", *flags)[0]["findings"] == []
    for output, how in (("read.dds", flags), ("told.dds", ["--green", green])):
        run("pack", f"art/{name}_normal.png", "--as", "normal", "-o", output, *how)
    assert Dds("read.dds").levels == Dds("told.dds").levels


def test_auto_yields_to_a_name_and_falls_back_on_a_flat_map(rng):
    write_json("art/burnish.project.json", {"green": "auto"})
    write_relief("art/a_normal.png", rng, "down")
    write_relief("art/b_normal_gl.png", rng, "down")
    write_png("art/c_normal.png", np.full((8, 8, 3), (128, 128, 255)))
    cooked = results("cook", "art", "-o", "out")
    assert [result["green"] for result in cooked] == ["down", "up", "up"]
    assert "green-undecided" in codes(cooked[2])


def write_alpha(alpha):
    write_png("art/m_albedo.png", np.dstack([np.full((*alpha.shape, 3), 120), 255 * alpha]))


def test_thin_foliage_keeps_its_coverage_unasked(rng):
    blades = np.clip((smooth_noise(rng, 256, 256, 1, cell=4)[..., 0] - 0.75) * 20, 0, 1)
    write_alpha(blades)

    def coverage(*flags):
        result = cook("--format", "rgba8", *flags)
        alpha = Dds("out/m_albedo.dds").levels[4].texels()[..., 3]
        return "cut-out-found" in codes(result), (alpha >= 0.5).mean()

    assert coverage() == (True, pytest.approx((blades >= 0.5).mean(), abs=0.03))
    assert coverage("--alpha-cutoff", 0) == (False, pytest.approx(0, abs=0.02))


def test_smoke_and_glass_are_no_cut_outs():
    radius = np.hypot(*np.mgrid[-1:1:128j, -1:1:128j])
    smoke = np.clip(1.3 - 1.5 * radius, 0, 1)
    window = np.select([radius > 0.9, radius > 0.7], [0, 1], 0.3)
    for alpha in (smoke, window):
        write_alpha(alpha)
        assert "cut-out-found" not in codes(cook())


@pytest.mark.parametrize("cutoff", [0.2, 0.8])
def test_one_bit_alpha_follows_the_cutoff(cutoff):
    ramp = np.tile((np.arange(16) + 0.5) / 16, (16, 1))
    write_alpha(ramp)
    result = cook("--format", "bc1", "--profile", "unreal", "--alpha-cutoff", cutoff)
    flags = ["--as", "color", "--one-bit-alpha", "--alpha-cutoff", cutoff]
    run("pack", "art/m_albedo.png", *flags, "-o", "packed.dds")
    for path in ("packed.dds", result["outputs"][0]["path"]):
        assert ((Dds(path).levels[0].texels()[..., 3] > 0) == (ramp >= cutoff)).all()


def test_a_float_height_outside_the_unit_range_is_pointed_out():
    write_png("art/m_albedo.png", np.full((8, 8, 3), 120))
    write_exr("art/m_height.exr", np.tile(np.linspace(-0.25, 3, 8)[:, None], (8, 1, 3)))
    assert any("from -0.25 to 3" in warning for warning in cook("--profile", "unreal")["warnings"])


@pytest.mark.parametrize("by", ["mask", "alpha"])
def test_padding_keeps_a_background_out_of_every_level(by):
    island = np.zeros((24, 20, 1))
    island[5:14, 3:9] = 1
    color = np.where(island, (200, 100, 50), (0, 0, 255))
    write_png("art/color.png", np.dstack([color, 255 * island]) if by == "alpha" else color)
    write_png("art/island.png", 255 * island)
    maps = {"albedo": "color.png"} | ({"mask": "island.png"} if by == "mask" else {})
    write_json("art/m.material.json", {"maps": maps})
    cook("--pad", "--format", "rgba8", "--method", "toksvig")
    for level in Dds("out/m_albedo.dds").levels:
        texels = np.frombuffer(level.data, np.uint8).reshape(-1, 4)[:, :3]
        assert {tuple(texel) for texel in texels} == {(200, 100, 50)}

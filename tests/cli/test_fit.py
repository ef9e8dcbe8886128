"""Fitted lobes, their measurement, and the profiles of today's engines."""

from pathlib import Path

import numpy as np
import pytest

import opengl
from support import (
    Dds,
    bumpy_normals,
    degrees_between,
    files_in,
    instruction_sets,
    normals_of,
    packed,
    read_png,
    refusal,
    results,
    run,
    smooth_noise,
    solid,
    unit,
    write_exr,
    write_material,
    write_png,
)

MAPS = ("--normal", "n.png", "--roughness", "r.png")
MODELS = ["blinn-phong", "ggx"]


def write_maps(normals, roughness):
    write_png("n.png", (unit(normals) + 1) * 32767.5, bits=16)
    write_png(
        "r.png", solid(roughness * 65535) if np.isscalar(roughness) else roughness * 65535, bits=16
    )


def bevelled(size=32):
    """A flat panel, with one steep column in every eight."""
    normals = solid((0.0, 0.0, 1.0), size)
    normals[:, ::8, 0] = 1
    return normals


def density(model, stored, normal, halves):
    cosine = np.clip(halves @ normal, 0, 1)
    if model == "ggx":
        return stored**4 * cosine / (np.pi * (cosine**2 * (stored**4 - 1) + 1) ** 2)
    power = 2 * 1024**stored
    return (power + 2) / (2 * np.pi) * cosine ** (power + 1)


def hellinger(model, beneath, texel):
    """By quadrature over the upper half of a Fibonacci sphere."""
    count = 200_000
    z, angle = (np.arange(count) + 0.5) / count, np.arange(count) * np.pi * (3 - 5**0.5)
    halves = np.stack(
        [np.sqrt(1 - z * z) * np.cos(angle), np.sqrt(1 - z * z) * np.sin(angle), z], 1
    )
    kinds, counts = np.unique(beneath.reshape(-1, 4), axis=0, return_counts=True)
    lobes = [density(model, t[3], normals_of(t), halves) for t in (*kinds, texel)]
    gap = np.sqrt(np.average(lobes[:-1], 0, counts)) - np.sqrt(lobes[-1])
    return np.sqrt((gap**2).mean() * np.pi)


@pytest.mark.parametrize("model", MODELS)
def test_a_bevel_does_not_dull_its_panel_and_compare_says_so(model):
    write_maps(bevelled(), 0.25)
    errors = {}
    for method in ("toksvig", "plain", "fit"):
        levels = packed("mips", *MAPS, "--model", model, "--method", method)
        errors[method] = hellinger(model, levels[0][:8, :8], levels[3][0, 0])
        measured = results("compare", "packed.dds", *MAPS, "--model", model)[0]["measurements"]
        assert measured[3]["highlight"] == pytest.approx(errors[method], abs=0.03)
        assert measured[0]["highlight"] < 0.002
    assert errors["fit"] < 0.8 * min(errors["toksvig"], errors["plain"])
    assert degrees_between(normals_of(levels[3]), np.array([0, 0, 1])).max() < 1


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("size", [(32, 32), (37, 5), (1, 9)])
def test_a_flat_map_keeps_its_gloss_on_every_level(model, size):
    write_maps(solid((0.2, -0.1, 1.0), *size), 0.3)
    levels = packed("mips", *MAPS, "--model", model, "--method", "fit")
    for level in levels:
        assert np.abs(level - levels[0][0, 0]).max() < 1e-3


@pytest.mark.parametrize("model", MODELS)
def test_fit_is_the_same_on_any_instruction_set_and_thread_count(rng, model):
    write_png("n.png", bumpy_normals(rng, 75, 66))
    write_png("r.png", 200 * smooth_noise(rng, 90, 66, 1))
    files = set()
    for threads, name in enumerate(instruction_sets(), 1):
        words = ("mips", *MAPS, "--model", model, "--method", "fit", "-j", threads)
        run(*words, "--format", "rgba32f", "-o", "t.dds", env={"BURNISH_SIMD": name})
        files.add(Path("t.dds").read_bytes())
    assert len(files) == 1
    for level in Dds("t.dds").levels:
        assert np.linalg.norm(2 * level.texels()[..., :3] - 1, axis=-1) == pytest.approx(
            1, abs=1e-4
        )


def test_fitted_normals_and_roughness_agree_across_textures():
    Path("m").mkdir()
    write_maps(bevelled(), 0.25)
    joint = packed("mips", *MAPS, "--model", "ggx", "--method", "fit")[3]
    Path("n.png").rename("m/m_normal.png"), Path("r.png").rename("m/m_roughness.png")
    words = ("cook", "m", "-o", "out", "--profile", "ggx", "--method", "fit", "--format", "rgba32f")
    run(*words)
    assert np.array_equal(Dds("out/m_normal.dds").texels(3)[..., :2], joint[..., :2])
    assert np.array_equal(Dds("out/m_orm.dds").texels(3)[..., 1], joint[..., 3])
    write_png("m/m_roughness.png", solid(250))
    assert [o["state"] for o in results(*words)[0]["outputs"]] == ["current", "written", "written"]


def test_compare_gives_psnr_and_a_difference_image():
    write_png("a.png", solid((100, 100, 100)))
    write_png("b.png", solid((103, 100, 96)))
    (level,) = results("compare", "a.png", "b.png", "-o", "d.png")[0]["measurements"]
    assert level["psnr"] == pytest.approx(10 * np.log10(255**2 * 3 / 25), abs=1e-3)
    assert read_png("d.png")[0, 0].tolist() == [24, 0, 32]
    assert "exact" in run("compare", "a.png", "a.png").stdout
    assert "should be 4x4" in refusal("compare", write_png("c.png", solid(1, 4)), "a.png")
    assert "never replaced" in refusal("compare", "a.png", "b.png", "-o", "a.png")


def test_compare_measures_every_level_of_a_normal_map(rng):
    write_png("n.png", bumpy_normals(rng, 32, 32))
    exact = packed("pack", "n.png", "--as", "normal")
    run("pack", "n.png", "--as", "normal", "--format", "bc7", "-o", "t.dds")
    measured = results("compare", "n.png", "t.dds", "--as", "normal")[0]["measurements"]
    for row, got, wanted in zip(measured, opengl.sample_levels(Dds("t.dds")), exact, strict=True):
        angles = degrees_between(normals_of(got), normals_of(wanted))
        assert row["angle"] == pytest.approx(np.sqrt((angles**2).mean()), abs=0.01)


@pytest.mark.parametrize("profile", ["classic", "ggx"])
def test_a_cook_measures_each_texture(rng, profile):
    words = ("cook", write_material("m", rng), "-o", "out", "--profile", profile, "--measure")
    outputs = {Path(o["path"]).stem[2:]: o["measurements"] for o in results(*words)[0]["outputs"]}
    color = "albedo" if profile == "classic" else "basecolor"
    miss = Dds(f"out/m_{color}.dds").texels()[..., :3] - read_png("m/m_albedo.png") / 255
    assert outputs[color][0]["psnr"] == pytest.approx(-10 * np.log10((miss**2).mean()), abs=0.01)
    assert 0 < outputs["normal"][0]["angle"] < 15 and len(outputs["normal"]) == 6
    assert 0 < outputs["normal" if profile == "classic" else "orm"][2]["highlight"] < 0.5


LAYOUTS = {
    "ggx": {"basecolor": (200, 150, 100), "normal": (128, 180), "orm": (230, 51, 0)},
    "godot": {"albedo": (200, 150, 100), "normal": (128, 180), "orm": (230, 51, 0)},
    "unreal": {"BC": (200, 150, 100), "N": (128, 75), "ORM": (230, 51, 0)},
    "unity-hdrp": {"basemap": (200, 150, 100), "normal": (128, 180), "maskmap": (0, 230, 255, 204)},
}


@pytest.mark.parametrize("profile", LAYOUTS)
def test_engine_layouts(profile):
    maps = {"albedo": (200, 150, 100), "normal": (128, 180, 244), "ao": 230, "roughness": 51}
    for role, value in maps.items():
        write_png(f"m/m_{role}.png", solid(value))
    run("cook", "m", "-o", "out", "--profile", profile)
    textures = {name for name in files_in("out") if not name.endswith((".tres", ".meta"))}
    assert textures == {f"m_{suffix}.dds" for suffix in LAYOUTS[profile]}
    for number, (suffix, wanted) in enumerate(LAYOUTS[profile].items()):
        dds = Dds(f"out/m_{suffix}.dds")
        assert 255 * dds.texels()[0, 0, : len(wanted)] == pytest.approx(wanted, abs=1)
        assert (dds.dxgi in (29, 99)) == (number == 0)
    opengl.driver().use_fragment_shader(
        "#version 330\n"
        + run("shader", "--lang", "glsl", "--profile", profile).stdout
        + "void main() {}"
    )


def test_compare_knows_what_a_normal_map_holds(rng):
    write_png("n.png", bumpy_normals(rng, 16, 16)), write_png("r.png", solid(200))
    run("pack", "n.png", "--as", "normal", "--format", "bc5", "-o", "xy.dds")
    assert "cannot hold the 4 channels" in refusal("compare", "xy.dds", *MAPS)
    packed("mips", *MAPS, to="rgba8")
    assert (
        results("compare", "n.png", "packed.dds", "--as", "normal")[0]["measurements"][0]["psnr"]
        > 50
    )


def test_a_cook_warns_of_what_its_formats_lose():
    write_png("m/m_opacity.png", solid(99))
    write_exr("m/m_emissive.exr", solid((8.0, 0.0, 0.0)))
    plain, floats = (
        run("cook", "m", "-o", "out", "--profile", "ggx", *words).stderr
        for words in ([], ["--format", "bc6h"])
    )
    assert "above 1 is clamped" in plain and "opacity is left out" not in plain
    assert "above 1 is clamped" not in floats and "opacity is left out" in floats


@pytest.mark.parametrize("name", ["m_normal.png", "m_normal_dx.png"])
def test_a_normal_map_has_one_way_up_in_every_command(rng, name):
    source, profile = write_png(f"in/{name}", bumpy_normals(rng, 16, 16)), ("--profile", "unreal")
    run("cook", "in", "-o", "out", *profile)
    cooked = Dds("out/m_N.dds").texels()[..., :3]
    for words in (["pack", source, "--as", "normal"], ["mips", "--normal", source, "--gloss", 1]):
        assert np.abs(packed(*words, *profile, to="rgba8")[0][..., :3] - cooked).max() < 0.005
    (right,) = results("compare", source, "out/m_N.dds", *profile)
    (wrong,) = results("compare", source, "out/m_N.dds")
    assert right["measurements"][0]["angle"] < 0.5 and not right["warnings"]
    assert "--green" in wrong["warnings"][0]

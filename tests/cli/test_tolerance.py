"""`cook --tolerance` writes smaller textures, and keeps every level within the bound."""

import json
import zlib
from pathlib import Path

import numpy as np
import pytest

from support import (
    FLAT,
    Dds,
    bumpy_normals,
    files_in,
    instruction_sets,
    read_png,
    refusal,
    results,
    run,
    smooth_noise,
    solid,
    to_linear,
    to_srgb,
    unit,
    write_json,
    write_png,
)

SIZE = 128


def write_maps(folder="m", **maps):
    for role, samples in maps.items():
        write_png(f"{folder}/m_{role}.png", samples)
    return folder


def grainy(rng, low, high, channels, size=SIZE):
    coarse = smooth_noise(rng, size, size, channels, cell=12)
    return low + (high - low) * (0.85 * coarse + 0.15 * rng.random(coarse.shape))


@pytest.fixture
def stone(rng):
    return write_maps(
        basecolor=grainy(rng, 60, 180, 3),
        normal=bumpy_normals(rng, SIZE, SIZE, slope=0.25),
        roughness=grainy(rng, 130, 200, 1),
        ao=grainy(rng, 160, 255, 1),
    )


def cook(*words, to="out", profile="ggx"):
    (result,) = results("cook", "m", "-o", to, "--profile", profile, *words)
    return {Path(output["path"]).stem[2:]: output for output in result["outputs"]}


def deflated(folder):
    return sum(len(zlib.compress(data, 9)) for data in files_in(folder).values())


def magnified(texels, size):
    """As a bilinear sampler reads them, with wrapping."""
    for axis in (0, 1):
        place = (np.arange(size) + 0.5) * texels.shape[axis] / size - 0.5
        first = np.floor(place).astype(int)
        share = np.expand_dims(place - first, (1 - axis, 2))
        pair = [np.take(texels, first + i, axis, mode="wrap") for i in (0, 1)]
        texels = pair[0] + (pair[1] - pair[0]) * share
    return texels


def level_of(folder, name, size, srgb=False):
    levels = Dds(f"{folder}/m_{name}.dds").levels
    texels = next((level for level in levels if level.width <= size), levels[-1]).texels()
    return magnified(to_linear(texels[..., :3]) if srgb else texels, size)


def display_codes(folder, size):
    """Each texel under its own views and lights, by docs/methods.md and glTF's formulas."""
    base = level_of(folder, "basecolor", size, srgb=True)
    orm = level_of(folder, "orm", size)
    xy = 2 * level_of(folder, "normal", size)[..., :2] - 1
    normal = np.dstack([xy, np.sqrt(np.maximum(1 - (xy**2).sum(-1), 0))])
    rng, shape = np.random.default_rng(1), (max(2, 20000 // size**2), size, size)
    sine, turn = 0.9 * np.sqrt(rng.random(shape)), rng.uniform(0, 2 * np.pi, shape)
    view = np.stack([sine * np.cos(turn), sine * np.sin(turn), np.sqrt(1 - sine**2)], -1)
    slopes = rng.normal(size=(*shape, 2)) * rng.choice([0.1, 0.2, 0.45], (*shape, 1))
    half = unit(np.concatenate([slopes, np.ones((*shape, 1))], -1))
    vh = (view * half).sum(-1, keepdims=True)
    nl, nv, nh = (
        np.maximum((normal * toward).sum(-1, keepdims=True), 1e-4)
        for toward in (2 * vh * half - view, view, half)
    )
    alpha2 = np.minimum(orm[..., 1:2] ** 4 + rng.choice([0.005, 0.02, 0.2], (*shape, 1)) ** 2, 1)
    spread = alpha2 / (np.pi * (nh**2 * (alpha2 - 1) + 1) ** 2)
    masking = sum(a * np.sqrt(b**2 * (1 - alpha2) + alpha2) for a, b in ((nl, nv), (nv, nl)))
    diffuse, f0 = base * (1 - orm[..., 2:3]), 0.04 + (base - 0.04) * orm[..., 2:3]
    fresnel = f0 + (1 - f0) * (1 - np.abs(vh)) ** 5
    light = 2.2 * nl * (diffuse / np.pi + fresnel * spread * 0.5 / masking)
    light += 0.03 * orm[..., :1] * (diffuse + f0)
    return 255 * to_srgb(light / (1 + light))


def rms(difference):
    return np.sqrt(np.mean(np.square(difference)))


def test_each_level_stays_within_the_bound_and_a_looser_one_saves_more(stone):
    cook("--format", "rgba16", to="exact")
    cook(to="usual")
    sizes = [deflated("usual")]
    for tolerance in (4.5, 9):
        outputs = cook("--tolerance", tolerance, to=f"t{tolerance}")
        sizes.append(deflated(f"t{tolerance}"))
        for size in (128, 64, 32, 16, 8, 4, 2, 1):
            error = rms(display_codes(f"t{tolerance}", size) - display_codes("exact", size))
            assert error < 1.04 * tolerance, size
            if size == SIZE:
                assert 0.7 * tolerance < error
        assert all(output["sizes"]["worst_level_error"] <= tolerance for output in outputs.values())
    assert sizes[1] < 0.6 * sizes[0] and sizes[2] < 0.6 * sizes[1]


@pytest.mark.parametrize("pixel_format", ["bc1", "bc3", "bc4", "bc5", "bc7", "uastc"])
def test_every_format_packs_smaller_at_its_own_size_on_any_processor(rng, pixel_format):
    """Detail at every texel keeps the resolution, so the saving is the encoder's."""
    names = {"bc4": ["gloss"], "bc5": ["normal.xy"], "bc3": ["normal", "gloss"]}
    channels = names.get(pixel_format, ["basecolor"])
    texture = {"suffix": "t", "channels": channels, "format": pixel_format}
    write_json("p.json", {"model": "ggx", "container": "ktx2", "textures": [texture]})
    grain = rng.integers(-25, 26, (64, 64, 1))
    write_maps(
        basecolor=grainy(rng, 90, 170, 3, 64) + grain,
        roughness=150 + 3 * grain,
        normal=127.5 + 127.5 * unit(rng.normal((0, 0, 1), (0.1, 0.1, 0), (64, 64, 3))),
    )
    tolerance = 12 if pixel_format == "bc3" else 6  # its normals are as coarse as BC1's
    words = ("--format", pixel_format, "--levels", 1, "--zstd", "--measure")
    usual = cook(*words, profile="p.json", to="usual")["t"]
    small = cook(*words, "--tolerance", tolerance, profile="p.json")["t"]
    assert (small["format"], small["width"]) == (pixel_format, 64)
    assert small["bytes"] < 0.92 * usual["bytes"] and deflated("out") < 0.95 * deflated("usual")

    # The encoder's own account of its blocks must agree with a decoder's.
    compared = results("compare", "m", "out", "--profile", "p.json")[0]["shading_error"]
    assert abs(compared[0]["codes"] - small["sizes"]["error"]) < 0.4

    whole = files_in("out")
    for threads, simd in enumerate(instruction_sets()):
        flags = ("--profile", "p.json", *words[:-1], "--tolerance", tolerance, "--force")
        run("cook", "m", "-o", "out", *flags, "-j", 1 + 2 * threads, env={"BURNISH_SIMD": simd})
        assert files_in("out") == whole


def test_normals_get_bytes_on_smooth_metal_and_hardly_any_on_rough_cloth(rng):
    bumps = 127.5 + 127.5 * unit(rng.normal((0, 0, 1), (0.02, 0.02, 0), (SIZE, SIZE, 3)))
    packed = {}
    for name, roughness, metallic in (("metal", 60, 255), ("cloth", 240, 0)):
        write_maps(
            basecolor=solid((150, 150, 150), SIZE),
            normal=bumps,
            roughness=solid(roughness, SIZE),
            metallic=solid(metallic, SIZE),
        )
        packed[name] = cook("--tolerance", 3)["normal"]["sizes"]["packed_bytes"]
    assert packed["cloth"] < 0.1 * packed["metal"]


@pytest.mark.parametrize("profile", ["ggx", "classic"])
def test_a_constant_texture_becomes_one_block(profile):
    write_maps(basecolor=solid((200, 100, 48), 100, 36), normal=solid(FLAT, 100, 36))
    outputs = cook("--tolerance", 2, "--measure", profile=profile)
    assert {(output["width"], output["height"]) for output in outputs.values()} == {(4, 4)}
    color = Dds(next(iter(outputs.values()))["path"])
    for level in color.levels:
        assert np.abs(255 * level.texels()[..., :3] - (200, 100, 48)).max() < 2


def test_small_lights_cut_outs_heights_and_labels_are_not_sacrificed(rng):
    size = 512
    emissive, color = np.zeros((size, size, 3)), np.full((size, size, 4), 255.0)
    emissive[40:44, 41:43] = (255, 60, 20)
    color[..., :3] = 170
    color[200:232:2, 200:232, :3] = 20  # fine print, on a 256th of the map
    color[:, 300:, 3] = 255 * (np.arange(300, size) % 6 < 3)
    height = grainy(rng, 0, 255, 1, size)
    write_maps(basecolor=color, emissive=emissive, height=height)
    cook("--tolerance", 8, "--levels", 1)
    got = {name: 255 * level_of("out", name, size) for name in ("basecolor", "emissive", "height")}
    assert np.abs(got["emissive"][40:44, 41:43, :3] - (255, 60, 20)).max() < 16
    assert ((got["basecolor"][..., 3] > 127) == (color[..., 3] > 127)).all()
    assert rms(got["basecolor"][200:232, 200:232, :3] - color[200:232, 200:232, :3]) < 24
    assert rms(got["height"][..., 0] - height.reshape(size, size)) < 4.2


def test_a_smooth_gradient_does_not_turn_blocky(rng):
    """The left half's grain keeps the resolution. Blocks' edges would show on the right."""
    y, x = np.indices((256, 256))
    color = np.dstack([70 + 0.35 * x + 0.15 * y, 80 + 0.3 * y, 160 - 0.25 * x])
    color[:, :128] += rng.integers(-45, 46, (256, 128, 1))
    write_maps(basecolor=color)
    assert cook("--tolerance", 6, "--levels", 1)["basecolor"]["width"] == 256
    smooth = 255 * Dds("out/m_basecolor.dds").texels()[:, 132:, :3] @ (0.3, 0.59, 0.11)
    for axis in (0, 1):
        assert np.percentile(np.abs(np.diff(smooth, axis=axis)), 99) < 3


def test_a_normal_map_in_three_channels_has_its_true_z(rng):
    write_maps(normal=127.5 + 127.5 * unit(rng.normal((0, 0, 1), (0.3, 0, 0), (SIZE, SIZE, 3))))
    assert cook("--tolerance", 8, "--levels", 1)["normal"]["format"] == "bc1"
    lengths = np.linalg.norm(2 * Dds("out/m_normal.dds").texels()[..., :3] - 1, axis=-1)
    assert np.abs(lengths - 1).mean() < 0.06


def test_a_bound_that_cannot_be_met_gives_the_best_and_says_so(stone):
    cook("--format", "rgba16", to="exact")
    cook(to="usual")
    (result,) = results("cook", "m", "-o", "out", "--profile", "ggx", "--tolerance", 0.1)
    (warning,) = (item for item in result["diagnostics"] if item["code"] == "tolerance-unmet")
    assert warning["kind"] == "warning" and warning["file"] == "out/m_basecolor.dds"
    assert [output["format"] for output in result["outputs"]] == ["bc7", "bc5", "bc7"]
    exact = display_codes("exact", SIZE)
    errors = [rms(display_codes(out, SIZE) - exact) for out in ("out", "usual")]
    assert errors[0] < 1.02 * errors[1]


def test_a_mirror_is_no_worse_than_without_a_tolerance(rng):
    """A small change to its roughness does not show, but that is no licence for a large one."""
    scratches = np.where(rng.random((SIZE, SIZE, 1)) < 0.15, 70, 0)
    write_maps(
        basecolor=solid((230, 230, 230), SIZE),
        metallic=solid(255, SIZE),
        roughness=scratches + rng.integers(0, 8, scratches.shape),
        ao=rng.integers(0, 256, scratches.shape),
    )
    cook("--levels", 1, "--format", "rgba16", to="exact")
    cook("--levels", 1, to="usual")
    cook("--levels", 1, "--tolerance", 0.3)
    exact = display_codes("exact", SIZE)
    errors = [rms(display_codes(out, SIZE) - exact) for out in ("out", "usual")]
    assert errors[0] < 1.05 * errors[1]


def test_a_project_an_override_and_the_cache_give_the_flags_bytes_and_figures(stone):
    flagged = cook("--tolerance", 4, "--cache", "cache", profile="classic", to="flag")
    for index, project in enumerate(
        [{"tolerance": 4}, {"tolerance": 9, "overrides": [{"match": "*", "tolerance": 4}]}]
    ):
        write_json("m/burnish.project.json", project)
        cached = cook("--cache", "cache", profile="classic", to=f"out{index}")
        assert {output["state"] for output in cached.values()} == {"cached"}
        assert files_in(f"out{index}") == files_in("flag")
        assert all(cached[name]["sizes"] == flagged[name]["sizes"] for name in flagged)
    cook("--tolerance", 0, profile="classic", to="off")
    cook("--project", "none", profile="classic", to="usual")
    assert files_in("off") == files_in("usual") != files_in("flag")


def test_sizes_are_reported_for_each_texture_and_in_sum(stone):
    words = ("cook", "m", "-o", "out", "--profile", "ggx", "--tolerance", 4)
    assert run(*words).stdout.count("in video memory") == 3 + 1 + 1
    report = json.loads(run(*words, "--json").stdout)
    (result,) = report["results"]
    for output in result["outputs"]:
        assert output["sizes"]["video_memory"] == Path(output["path"]).stat().st_size - 148
    packed = sum(output["sizes"]["packed_bytes"] for output in result["outputs"])
    assert result["sizes"]["packed_bytes"] == report["summary"]["sizes"]["packed_bytes"] == packed
    assert abs(packed / deflated("out") - 1) < 0.15


def test_the_picture_shows_what_each_tolerance_would_cook(stone):
    words = ("preview", "m", "--profile", "ggx", "-o", "chart.png", "--tolerances")
    none, loose = results(*words, "5")[0]["tolerances"]
    sizes = [output["sizes"] for output in cook("--tolerance", 5).values()]
    packed = sum(item["packed_bytes"] for item in sizes)
    assert loose["packed_bytes"] == packed < none["packed_bytes"]
    assert none["error"] < loose["error"] < 5.3 and read_png("chart.png").shape[1] == 1200
    for wrong in ("4,2", "0", "1,2,3,4,5", "2,"):
        assert "rising numbers" in refusal(*words, wrong)

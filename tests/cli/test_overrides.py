"""A project's overrides, images that are no material, size limits, and a large cook's summary."""

import json
from pathlib import Path

import numpy as np
import pytest
from support import (
    Dds,
    bumpy_normals,
    files_in,
    refusal,
    results,
    run,
    smooth_noise,
    write_json,
    write_material,
    write_png,
    write_radiance,
)


def project(*overrides, **keys):
    write_json("art/burnish.project.json", {"overrides": overrides, **keys})


def outputs(*flags):
    cooked = results("cook", "art", "-o", "out", *flags)
    return {file["path"]: file for result in cooked for file in result["outputs"]}


def test_later_matches_win_and_a_flag_wins_over_all(rng):
    for folder in ("hero", "props", "props/tiny"):
        write_material(f"art/{folder}", rng)
    project(
        {"match": "props/**", "max_size": 16, "format": "rgba8"},
        {"match": "**/tiny", "max_size": 8},
    )
    files = outputs()
    albedos = [files[f"out/{folder}/m_albedo.dds"] for folder in ("hero", "props", "props/tiny")]
    assert [(file["width"], file["format"]) for file in albedos] == [
        (32, "bc1"),
        (16, "rgba8"),
        (8, "rgba8"),
    ]
    assert {file["width"] for file in outputs("--max-size", 4).values()} == {4}
    (named,) = results("cook", "art/props/tiny", "-o", "part")
    assert named["outputs"][0]["width"] == 8


def test_listings_shards_and_depfiles_follow_an_overrides_profile(rng):
    write_material("art/a", rng, 8, 8)
    write_material("art/b", rng, 8, 8)
    write_png("art/ui/icon.png", 255 * smooth_noise(rng, 8, 8, 3))
    project({"match": "b/**", "container": "ktx2"}, {"match": "ui/**", "as": "color"})
    listed = run("cook", "art", "-o", "out", "--list-outputs").stdout.split()
    assert {"out/a/m_albedo.dds", "out/b/m_albedo.ktx2", "out/ui/icon.dds"} < set(listed)
    for shard in ("1/2", "2/2"):
        run("cook", "art", "-o", "out", "--shard", shard)
    assert sorted(listed) == sorted(f"out/{name}" for name in files_in("out"))
    run("cook", "art", "-o", "out", "--depfile", "cook.d")
    assert all(path in Path("cook.d").read_text() for path in listed)


def test_validation_follows_overrides(rng):
    for folder in ("coal", "tar"):
        write_png(f"art/{folder}/m_albedo.png", 1 + 4 * smooth_noise(rng, 16, 16, 3))
    project({"match": "coal/**", "validation": {"rules": {"albedo-too-dark": "off"}}})
    found = [{f["rule"] for f in r["findings"]} for r in results("validate", "art", status=1)]
    assert ["albedo-too-dark" in rules for rules in found] == [False, True]


@pytest.mark.parametrize("kind", ["color", "normal", "data", "hdr"])
def test_an_image_that_is_no_material_is_cooked_as_pack_would(rng, kind):
    source = "art/ui/button_normal." + ("hdr" if kind == "hdr" else "png")
    write_png("art/ui/button_albedo.png", 255 * smooth_noise(rng, 16, 16, 3))
    if kind == "hdr":
        write_radiance(source, 20 * smooth_noise(rng, 16, 16, 3))
    elif kind == "normal":
        write_png(source, bumpy_normals(rng, 16, 16))
    else:
        write_png(source, 255 * smooth_noise(rng, 16, 16, 4))
    project({"match": "ui/**", "as": kind})
    assert set(outputs("--cache", "cache")) == {
        "out/ui/button_albedo.dds",
        "out/ui/button_normal.dds",
    }
    run("pack", source, "--as", kind, "-o", "packed.dds")
    assert Path("out/ui/button_normal.dds").read_bytes() == Path("packed.dds").read_bytes()
    assert {file["state"] for file in outputs().values()} == {"current"}
    (fetched,) = results("cook", source, "-o", "elsewhere", "--cache", "cache")
    assert fetched["outputs"][0]["state"] == "cached"
    assert results("validate", "art") == []


def test_two_images_with_one_stem_collide(rng):
    write_png("art/sky.png", 255 * smooth_noise(rng, 8, 8, 3))
    write_radiance("art/sky.hdr", smooth_noise(rng, 8, 8, 3))
    project({"match": "*", "as": "color"})
    assert "would also be written" in run("cook", "art", "-o", "out", status=2).stderr


@pytest.mark.parametrize(
    ("override", "complaint"),
    [
        ({"max_size": 4}, 'override 1 needs a pattern to "match"'),
        ({"match": "nowhere/**", "max_sise": 4}, "max_size"),
        ({"match": "nowhere/**", "as": "colr"}, "color"),
        ({"match": "../x"}, "override 1"),
        ({"match": "**", "format": "bc4"}, "overrides that match"),
    ],
)
def test_a_mistake_in_an_override_is_named(rng, override, complaint):
    write_material("art", rng, 8, 8)
    project(override)
    assert complaint in refusal("cook", "art", "-o", "out")


@pytest.mark.parametrize("method", ["match", "toksvig", "fit"])
@pytest.mark.parametrize("levels", [1, 100])
def test_a_size_limit_gives_levels_of_the_full_chain(rng, method, levels):
    write_material("art", rng, 64, 40)
    run("cook", "art", "-o", "full", "--method", method)
    run("cook", "art", "-o", "small", "--method", method, "--max-size", 20, "--levels", levels)
    for name in files_in("full"):
        full = [level for level in Dds(f"full/{name}").levels if level.width <= 20]
        assert Dds(f"small/{name}").levels == full[:levels]


def test_pack_limits_its_size(rng):
    write_png("a.png", 255 * smooth_noise(rng, 16, 32, 3))
    run("pack", "a.png", "--as", "color", "-o", "full.dds")
    run("pack", "a.png", "--as", "color", "--max-size", 8, "-o", "small.dds")
    assert Dds("small.dds").levels == Dds("full.dds").levels[2:]


def test_a_large_cook_groups_its_remarks_and_keeps_its_errors():
    for number in range(25):
        write_png(f"art/m{number}_albedo.png", np.full((4, 4, 3), 120))
    Path("art/broken_albedo.png").write_bytes(b"no image")
    done = run("cook", "art", "-o", "out", status=2)
    assert done.stdout.count("no-specular") == 1 and "25 x no-specular" in done.stdout
    assert "broken_albedo.png" in done.stderr and len(done.stdout.splitlines()) < 10
    explained = run("cook", "art", "-o", "out", "--explain", status=2).stdout
    assert explained.count("no metallic or specular map") == 25
    whole = json.loads(run("cook", "art", "-o", "out", "--json", status=2).stdout)
    assert len(whole["results"]) == 26

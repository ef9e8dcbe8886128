"""Flipped textures, and the small files that tell an engine how to use a material."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from support import (
    Dds,
    bumpy_normals,
    files_in,
    read_png,
    refusal,
    results,
    run,
    smooth_noise,
    solid,
    write_json,
    write_material,
    write_png,
)


def cook(profile, *more, source="m", out="out"):
    return results("cook", source, "-o", out, "--profile", profile, *more)[0]


def states(result):
    return {Path(file["path"]).name: file["state"] for file in result["outputs"]}


def warnings(result):
    return {note["code"] for note in result["diagnostics"] if note["kind"] == "warning"}


def profile(**keys):
    return write_json("profile.json", keys)


# Flipping


@pytest.mark.parametrize("size", [(32, 32), (20, 44), (7, 19), (64, 1), (1, 50)])
def test_a_flip_reverses_the_rows_of_every_level_and_changes_no_value(rng, size):
    write_material("m", rng, *size)
    cook("unreal", out="upright")
    cook(profile(base="unreal", flip=True))
    for name in ("m_BC.dds", "m_N.dds", "m_ORM.dds"):
        for flipped, upright in zip(Dds(f"out/{name}").levels, Dds(f"upright/{name}").levels):
            assert np.array_equal(flipped.texels()[::-1], upright.texels())


@pytest.mark.parametrize("height", [32, 22])
def test_unity_gets_bc7_flipped_and_leaves_bc5_for_its_importer_to_flip(rng, height):
    write_material("m", rng, 24, height)
    cook("unity-hdrp")
    cook(profile(base="unity-hdrp", flip=False), out="upright")
    assert files_in("out")["m_normal.dds"] == files_in("upright")["m_normal.dds"]
    colour = read_png("m/m_albedo.png") / 255
    assert np.abs(Dds("out/m_basemap.dds").texels()[::-1, :, :3] - colour).mean() < 0.02
    for name in ("m_basemap.dds", "m_maskmap.dds"):
        for flipped, upright in zip(Dds(f"out/{name}").levels, Dds(f"upright/{name}").levels):
            assert np.abs(flipped.texels()[::-1] - upright.texels()).mean() < 0.04


def test_the_flip_follows_the_format_that_is_written(rng):
    write_material("m", rng)
    cook("unity-urp", "--format", "bc7")
    cook("unity-urp", "--format", "bc3", out="bc3")
    green = read_png("m/m_normal.png")[..., 1] / 255
    assert np.abs(Dds("out/m_normal.dds").texels()[::-1, :, 1] - green).mean() < 0.03
    assert np.abs(Dds("bc3/m_normal.dds").texels()[..., 1] - green).mean() < 0.06


def test_measurements_and_previews_see_flipped_textures_upright(rng):
    write_material("m", rng)
    seen = []
    for flip in (False, True):
        chosen = profile(base="unity-hdrp", flip=flip)
        outputs = cook(chosen, "--measure", "--format", "rgba8")["outputs"]
        run("preview", "m", "--cooked", "out", "--profile", chosen, "--size", 64, "-o", "p.png")
        compared = results("compare", "m", "out", "--profile", chosen)
        seen.append(([file.get("measurements") for file in outputs], compared, read_png("p.png")))
    assert seen[0][:2] == seen[1][:2] and seen[0][0][0]
    assert np.array_equal(seen[0][2], seen[1][2])


@pytest.mark.parametrize("container", ["dds", "ktx2"])
def test_a_flipped_file_says_so_and_is_read_upright_without_its_profile(rng, container):
    write_material("m", rng)
    flags = ["--as", "color", "--format", "bc7", "--profile", "unity-hdrp"]
    run("pack", "m/m_albedo.png", *flags, "-o", f"c.{container}")
    colour = read_png("m/m_albedo.png")
    if container == "dds":
        assert np.abs(255 * Dds("c.dds").texels()[::-1, :, :3] - colour).mean() < 5
    assert results("compare", "m/m_albedo.png", f"c.{container}")[0]["measurements"][0]["psnr"] > 30
    run("unpack", f"c.{container}", "-o", "back.png")
    assert np.abs(read_png("back.png")[..., :3] - colour).mean() < 5


@pytest.mark.parametrize("tolerance, chosen", [(3, "bc7"), (20, "bc1")])
def test_the_flip_follows_the_format_that_a_tolerance_chooses(rng, tolerance, chosen):
    slope = np.linspace(20, 150, 64)[:, None, None]
    write_png("m/m_albedo.png", slope + 100 * smooth_noise(rng, 64, 64, 3, cell=8))
    cook("unity-hdrp", "--tolerance", tolerance)
    cook("unity-hdrp", "--format", "rgba8", out="plain")
    got = Dds("out/m_basemap.dds")
    wanted = next(x for x in Dds("plain/m_basemap.dds").levels if x.width == got.width).texels()
    assert got.format == chosen
    flipped, upright = (np.abs(got.texels()[::step] - wanted).mean() for step in (-1, 1))
    assert flipped < upright / 2 if chosen == "bc7" else upright < flipped / 2


def test_changing_the_flip_cooks_again(rng):
    write_material("m", rng)
    cook(profile(base="ggx"))
    assert states(cook(profile(base="ggx", flip=["bc7"])))["m_orm.dds"] == "written"


# Godot


def tres_links(path="out/m.tres"):
    text = Path(path).read_text()
    files = re.findall(r'path=("(?:[^"\\\n]|\\.)*") id="(\w+)"', text)
    by_id = {name: json.loads(file) for file, name in files}
    links = re.findall(r'^(\w+)_texture = ExtResource\("(\w+)"\)$', text, re.M)
    return {slot: by_id[name] for slot, name in links}


def test_a_godot_material_links_the_textures_that_were_written(rng):
    write_material("m", rng)
    cook("godot")
    assert tres_links() == {name: f"m_{name}.dds" for name in ("albedo", "orm", "normal")}
    assert not re.search("emission|transparency|texture_repeat", Path("out/m.tres").read_text())
    write_png("m/m_emissive.png", solid((200, 10, 10), 32))
    assert states(cook("godot"))["m.tres"] == "written"
    assert tres_links()["emission"] == "m_emission.dds"
    assert "emission_enabled = true\n" in Path("out/m.tres").read_text()


@pytest.mark.parametrize(
    "opacity, flags, wanted",
    [
        (solid(255, 32), [], []),
        (solid(128, 32), [], ["transparency = 1"]),
        (solid(128, 32), ["--alpha-cutoff", 0.3], ["transparency = 2", "threshold = 0.3"]),
        (255 * np.tri(32), [], ["transparency = 2", "threshold = 0.5"]),
    ],
)
def test_godots_transparency_follows_the_opacity_even_from_a_cache(rng, opacity, flags, wanted):
    write_material("m", rng)
    write_png("m/m_opacity.png", opacity)
    for out in ("out", "fetched"):
        result = cook("godot", "--cache", "cache", *flags, out=out)
        text = Path(f"{out}/m.tres").read_text()
        assert re.findall(r"(?:transparency|threshold) = .*", text) == wanted
    assert states(result)["m_albedo.dds"] == "cached"
    assert set(states(cook("godot", *flags)).values()) == {"current"}


def test_a_name_stays_text_in_a_godot_material(rng):
    name = 'a"] [x y=\n;é'
    write_material("m", rng, name=name)
    cook("godot")
    assert tres_links(next(Path("out").glob("*.tres")))["orm"] == f"{name}_orm.dds"


def test_a_texture_that_godot_would_misread_is_not_linked(rng):
    write_material("m", rng)
    assert "godot-unlinked" in warnings(cook(profile(base="godot", gloss_unit="smoothness")))
    assert "orm" not in tres_links()


@pytest.mark.parametrize(
    "size, flags, wanted",
    [
        ((32, 16), [], set()),
        ((32, 16), ["--levels", 3], {"godot-partial-chain"}),
        ((24, 24), ["--levels", 1], set()),
        ((24, 24), [], {"godot-size"}),
        ((24, 24), ["--format", "rgba8"], {"godot-size"}),
    ],
)
def test_what_godot_refuses_is_warned_of_on_every_cook(rng, size, flags, wanted):
    write_material("m", rng, *size)
    for _ in range(2):
        assert {code for code in warnings(cook("godot", *flags)) if "godot" in code} == wanted


# Bevy and Unity


@pytest.mark.parametrize(
    "name, key, colour, data",
    [
        ("bevy", "is_srgb", "true", "false"),
        ("unity-hdrp", "sRGBTexture", "1", "0"),
        ("unity-urp", "sRGBTexture", "1", "0"),
    ],
)
def test_each_texture_has_a_meta_file_with_its_colour_space(rng, name, key, colour, data):
    write_material("m", rng)
    textures = [file for file in cook(name)["outputs"] if "format" in file]
    metas = [Path(file["path"] + ".meta").read_text() for file in textures]
    assert [re.search(key + r": (\w+)", text)[1] for text in metas] == [colour, data, data]


def test_unitys_guids_differ_by_texture_and_not_by_output_folder(rng):
    write_material("m", rng)
    cook("unity-urp"), cook("unity-urp", out="elsewhere")
    assert files_in("out") == files_in("elsewhere")
    metas = [path.read_text() for path in Path("out").glob("*.meta")]
    assert len({re.search(r"^guid: ([0-9a-f]{32})$", text, re.M)[1] for text in metas}) == 3


def test_unity_is_not_given_ktx2_without_a_warning(rng):
    write_material("m", rng)
    assert "engine-container" in warnings(cook("unity-urp", "--container", "ktx2"))


# All of these files

SMALL_FILES = [
    ("godot", "m.tres"),
    ("bevy", "m_orm.ktx2.meta"),
    ("unity-urp", "m_mask.dds.meta"),
]


@pytest.mark.parametrize("name, file", SMALL_FILES)
def test_a_small_file_is_written_only_when_it_is_missing_or_out_of_date(rng, name, file):
    write_material("m", rng)
    assert states(cook(name, "--dry-run"))[file] == "stale" and not Path("out").exists()
    assert states(cook(name))[file] == "written"
    path = Path("out", file)
    first = path.read_bytes()
    path.write_bytes(first.replace(b"\n", b"\r\n"))
    assert states(cook(name))[file] == "current"
    assert states(cook(name, "--edges", "clamp"))[file] == "written"
    assert path.read_bytes() != first
    path.unlink()
    assert states(cook(name))[file] == "written" and path.read_bytes() == first


@pytest.mark.parametrize("name, file", SMALL_FILES)
def test_an_edited_file_is_kept_and_warned_of_when_it_falls_behind(rng, name, file):
    write_material("m", rng)
    cook(name)
    path = Path("out", file)
    edited = b"\n" + path.read_bytes()
    path.write_bytes(edited)
    assert "edited-file-kept" not in warnings(cook(name, "--force"))
    assert "edited-file-kept" in warnings(cook(name, "--edges", "clamp", "--force"))
    assert path.read_bytes() == edited


@pytest.mark.parametrize("contents", [b"", b"\0\xff" * 40, b"[gd_resource]\n"])
def test_a_file_that_burnish_never_wrote_is_kept(rng, contents):
    write_material("m", rng)
    Path("out").mkdir()
    Path("out/m.tres").write_bytes(contents)
    assert "edited-file-kept" in warnings(cook("godot"))
    assert Path("out/m.tres").read_bytes() == contents


@pytest.mark.parametrize("name, file", SMALL_FILES)
def test_a_small_file_is_listed_but_not_counted_as_a_texture(rng, name, file):
    command = ["cook", write_material("m", rng), "-o", "out", "--profile", name]
    assert json.loads(run(*command, "--json").stdout)["summary"]["written"] == 3
    listed = run(*command, "--list-outputs").stdout.split()
    assert sorted(listed) == [f"out/{written}" for written in files_in("out")]
    assert file in files_in("out")


def test_a_cook_that_is_stopped_writes_no_small_file(rng):
    write_png("m/m_albedo.png", 10 * smooth_noise(rng, 16, 16, 3))
    write_png("m/m_normal.png", bumpy_normals(rng, 16, 16))
    run("cook", "m", "-o", "out", "--profile", "godot", "--strict", status=1)
    assert not Path("out/m.tres").exists()


@pytest.mark.parametrize(
    "keys, wanted",
    [
        ({"base": "godo"}, "godot"),
        ({"base": "profile.json"}, "unknown profile"),
        ({"flip": "bc7"}, "list of formats"),
        ({"flip": ["bc9"]}, "bc9"),
        ({"engine": "unty"}, "unity"),
        ({"environment": "unity"}, "environment"),
        ({"environment": {"smallest_level": 12}}, "power of two"),
        ({"base": "threejs", "environment": {"curve": "babylon"}}, "every level"),
    ],
)
def test_a_mistake_in_a_profile_is_explained(keys, wanted):
    assert wanted in refusal("shader", "--lang", "glsl", "--profile", profile(**keys))

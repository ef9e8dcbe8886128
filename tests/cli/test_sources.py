"""Materials from glTF, from UDIM tiles and from DDS files."""

import base64
import json
import shutil
import struct
from pathlib import Path

import numpy as np
import pytest

from support import (
    Dds,
    files_in,
    normals_of,
    refusal,
    results,
    run,
    solid,
    to_linear,
    unit,
    write_json,
    write_material,
    write_png,
)

METAL_ROUGH = {
    "pbrMetallicRoughness": {
        "baseColorTexture": {"index": 0},
        "metallicRoughnessTexture": {"index": 1},
    },
    "normalTexture": {"index": 2},
}


def write_model(path, materials, images, storage="files"):
    """After the glTF 2.0 specification."""
    blobs = [Path(image).read_bytes() for image in images]
    offsets, joined = np.cumsum([1] + [len(blob) for blob in blobs]), b"\0" + b"".join(blobs)
    root = {
        "asset": {"version": "2.0"},
        "materials": materials,
        "textures": [{"source": i} for i in range(len(images))],
        "images": [{"bufferView": i} for i in range(len(images))],
        "bufferViews": [
            {"buffer": 0, "byteOffset": int(offset), "byteLength": len(blob)}
            for offset, blob in zip(offsets, blobs)
        ],
        "buffers": [{"byteLength": len(joined)}],
    }

    def data_uri(blob):
        return "data:application/octet-stream;base64," + base64.b64encode(blob).decode()

    if storage == "files":
        root["images"] = [{"uri": image.replace(" ", "%20")} for image in images]
    elif storage in ("image uris", "escaped uris"):
        root["images"] = [{"uri": data_uri(blob)} for blob in blobs]
    elif storage in ("buffer uri", "escaped buffer uri"):
        root["buffers"][0]["uri"] = data_uri(joined)
    elif storage == "bin":
        Path(path).with_suffix(".bin").write_bytes(joined)
        root["buffers"][0]["uri"] = Path(path).with_suffix(".bin").name
    text = json.dumps(root).encode()
    if storage.startswith("escaped"):
        text = text.replace(b"/", b"\\/").replace(b"+", b"\\u002B")
    if storage in ("glb", "glb padded with zeros"):
        text += (b" " if storage == "glb" else b"\0") * (4 - len(text) % 4)
        joined += bytes(-len(joined) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text
        chunks += struct.pack("<I4s", len(joined), b"BIN") + joined
        text = struct.pack("<4s2I", b"glTF", 2, 12 + len(chunks)) + chunks
    Path(path).write_bytes(text)
    return path


@pytest.fixture
def maps(rng):
    write_material("my maps", rng, 16, 16)
    Path("my maps/m_roughness.png").unlink()
    write_png("my maps/m_metallicRoughness.png", rng.integers(256, size=(16, 16, 3)))
    return [f"my maps/m_{role}.png" for role in ("albedo", "metallicRoughness", "normal")]


@pytest.mark.parametrize(
    "storage",
    [
        "files",
        "image uris",
        "escaped uris",
        "buffer uri",
        "escaped buffer uri",
        "bin",
        "glb",
        "glb padded with zeros",
    ],
)
def test_a_model_cooks_as_its_maps_do_however_it_stores_them(maps, storage):
    model = write_model("m.glb" if "glb" in storage else "m.gltf", [METAL_ROUGH], maps, storage)
    run("cook", "my maps", "-o", "wanted")
    run("cook", model, "-o", "out", "--depfile", "d")
    assert files_in("out") == files_in("wanted")
    assert model in Path("d").read_text() and ("m.bin" in Path("d").read_text()) == (
        storage == "bin"
    )
    write_png(maps[0], solid(99, 16))
    write_model(model, [METAL_ROUGH], maps, storage)
    outputs = results("cook", model, "-o", "out")[0]["outputs"]
    assert [output["reason"].endswith(" changed") for output in outputs] == [True] * 3
    assert {output["state"] for output in results("cook", model, "-o", "out")[0]["outputs"]} == {
        "current"
    }


PROFILE = {
    "model": "ggx",
    "textures": [
        {"suffix": suffix, "channels": channels, "format": "rgba32f"}
        for suffix, channels in {
            "b": ["basecolor", "opacity"],
            "d": ["diffuse"],
            "s": ["specular"],
            "n": ["normal"],
            "e": ["emissive"],
            "orm": ["occlusion", "gloss", "metallic"],
        }.items()
    ],
}


def texels(material, *values):
    images = [write_png(f"{i}.png", solid(value)) for i, value in enumerate(values)]
    model = write_model("m.glb", [material], images, "glb")
    run("cook", model, "-o", "out", "--profile", write_json("p.json", PROFILE))
    return {file.stem[2:]: Dds(file).texels()[0, 0] for file in Path("out").glob("*.dds")}


def test_factors_multiply_linear_values():
    material = json.loads(json.dumps(METAL_ROUGH))
    material["pbrMetallicRoughness"] |= {
        "baseColorFactor": [0.5, 1, 0.25, 0.5],
        "metallicFactor": 0.5,
        "roughnessFactor": 0.25,
    }
    material |= {
        "alphaMode": "BLEND",
        "normalTexture": {"index": 2, "scale": 0.5},
        "occlusionTexture": {"index": 1, "strength": 0.5},
        "emissiveTexture": {"index": 0},
        "emissiveFactor": [1, 0.5, 0],
    }
    got = texels(material, (200, 200, 200, 102), (51, 204, 153), (204, 102, 230))
    grey = float(to_linear(200 / 255))
    assert got["b"] == pytest.approx([grey / 2, grey, grey / 4, 0.2], abs=1e-4)
    assert got["e"][:3] == pytest.approx([grey, grey / 2, 0], abs=1e-4)
    assert got["orm"][:3] == pytest.approx([0.6, 0.2, 0.3], abs=1e-4)
    assert normals_of(got["n"]) == pytest.approx(unit(np.array([0.3, -0.1, 205 / 255])), abs=1e-4)


def test_the_defaults_are_an_opaque_rough_white_metal():
    assert texels({})["orm"][:3] == pytest.approx([1, 1, 1])
    opaque = texels({"pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}, (255, 0, 0, 9))
    assert opaque["b"] == pytest.approx([1, 0, 0, 1])


def test_the_specular_glossiness_extension():
    extension = {
        "diffuseFactor": [0.1, 0.2, 0.3, 1],
        "specularGlossinessTexture": {"index": 0},
        "specularFactor": [0.4, 0.5, 0.2],
        "glossinessFactor": 0.5,
    }
    material = {"extensions": {"KHR_materials_pbrSpecularGlossiness": extension}}
    got = texels(material, (255, 0, 255, 204))
    wanted = [0.06, 0.12, 0.18, 0.4, 0, 0.2]
    assert [*got["d"][:3], *got["s"][:3]] == pytest.approx(wanted, abs=1e-4)
    assert got["orm"][1] == pytest.approx(0.6, abs=1e-4)


def test_a_specular_factor_takes_its_share_from_the_diffuse_colour():
    extension = {"diffuseFactor": [0.5, 0.25, 1, 1], "specularFactor": [0.2, 0.8, 0.4]}
    got = texels({"extensions": {"KHR_materials_pbrSpecularGlossiness": extension}})
    assert got["d"][:3] == pytest.approx([0.1, 0.05, 0.2], abs=1e-4)


def test_material_names_stay_in_the_output_folder_and_apart():
    materials = [
        {"name": "../up"},
        {"name": "a"},
        {"name": "A"},
        {},
        {"normalTexture": {"index": 7}},
    ]
    found = results("cook", write_model("m.gltf", materials, []), "-o", "out", status=2)
    assert [result["name"] for result in found] == ["m_.._up", "m_a", "m_A_2", "m_3", "m_4"]
    assert '"textures" has no entry 7' in found[4]["error"] and len(files_in("out")) == 12


def test_what_a_texture_cannot_hold_is_named():
    model = write_model("m.gltf", [{"extensions": {"KHR_materials_clearcoat": {}}}], [])
    assert "KHR_materials_clearcoat" in results("cook", model, "-o", "out")[0]["left_out"][0]


def test_every_truncation_of_a_glb_is_refused(maps):
    whole = Path(write_model("m.glb", [METAL_ROUGH], maps, "glb")).read_bytes()
    for size in (0, 3, 12, 19, 20, 100, len(whole) // 2, len(whole) - 8):
        Path("m.glb").write_bytes(whole[:size])
        assert "m.glb" in refusal("cook", "m.glb", "-o", "out")


def test_a_search_finds_models_and_a_fix_writes_their_images_out(maps):
    Path("art/props").mkdir(parents=True)
    write_png(maps[0], solid(5, 16))
    write_model("art/props/m.glb", [METAL_ROUGH], maps, "glb")
    run("cook", "art", "-o", "out")
    assert "props/m_normal.dds" in files_in("out")
    found = results(
        "validate",
        "art",
        "--fix",
        "-o",
        "fixed",
        "--waive",
        "gloss-clipped",
        "--waive",
        "metallic-not-binary",
    )
    assert found[0]["findings"] and "props/m_normal.png" in files_in("fixed")


# UDIM


@pytest.mark.parametrize("separator", "._")
@pytest.mark.parametrize("described", [False, True])
def test_each_tile_is_cooked_with_clamped_edges_and_the_shared_maps(rng, separator, described):
    Path("tiles").mkdir()
    write_png("tiles/m_roughness.png", solid(90))
    for tile in (1001, 1024):
        write_material(f"{tile}", rng)
        shutil.copy("tiles/m_roughness.png", f"{tile}")
        run("cook", tile, "-o", f"wanted{tile}", "--filter", "kaiser", "--edges", "clamp")
        for role in ("albedo", "normal"):
            shutil.copy(f"{tile}/m_{role}.png", f"tiles/m_{role}{separator}{tile}.png")
    if described:
        named = {role: f"m_{role}{separator}<UDIM>.png" for role in ("albedo", "normal")}
        write_json("tiles/m.material.json", {"maps": {**named, "roughness": "m_roughness.png"}})
    run("cook", "tiles", "-o", "out", "--filter", "kaiser")
    assert files_in("out") == {
        name.replace(".dds", f".{tile}.dds"): data
        for tile in (1001, 1024)
        for name, data in files_in(f"wanted{tile}").items()
    }


def test_a_resolution_is_no_tile_and_a_pattern_needs_files():
    write_png("m/m_albedo_1024.png", solid(90))
    assert results("cook", "m", "-o", "out")[0]["name"] == "m"
    write_json("x.material.json", {"maps": {"albedo": "m/x.<UDIM>.png"}})
    assert "1001" in refusal("cook", "x.material.json", "-o", "out")


# DDS


def test_dds_files_are_maps(rng):
    write_material("png", rng)
    for role in ("albedo", "normal", "roughness"):
        words = ("--as", "data", "--format", "rgba8", "-o", f"dds/m_{role}.dds")
        run("pack", f"png/m_{role}.png", *words)
    for folder in ("png", "dds"):
        run("cook", folder, "-o", f"{folder}-out")
    assert files_in("dds-out") == files_in("png-out")
    before = files_in("dds")
    assert "never replaced" in refusal("cook", "dds", "-o", "dds") and files_in("dds") == before


def test_two_and_one_channel_textures_are_read_as_such(rng):
    write_material("m", rng)
    run("pack", "m/m_normal.png", "--as", "normal", "--format", "bc5", "-o", "d/m_normal.dds")
    run("pack", "m/m_roughness.png", "--as", "data", "--format", "bc4", "-o", "d/m_roughness.dds")
    (result,) = results("cook", "d", "-o", "out")
    assert result["warnings"] == [] and "only X and Y" in " ".join(result["notes"])


def test_a_cook_never_takes_its_own_outputs_for_maps(rng):
    write_material("art/m", rng)
    run("cook", "art/m", "-o", "art/m")
    run("cook", "art/m", "-o", "art/old")
    first = files_in("art/old")
    run("cook", "art/m", "-o", "art/m", "--force")
    assert "art/m: its 3 texture files" in run("cook", "art", "-o", "out").stdout
    assert files_in("out") == {f"m/{name}": data for name, data in first.items()}
    assert results("cook", "art/old", "-o", "again")[0]["maps"]["normal"] == "m_normal.dds"


def test_a_strangers_dds_in_an_output_folder_is_kept(rng):
    run("cook", write_material("m", rng), "-o", "m")
    write_png("m/other_albedo.png", solid(90))
    shutil.copy("m/m_normal.dds", "m/other_normal.dds")
    assert "may be a source" in run("cook", "m", "-o", "m", status=2).stderr
    assert Path("m/other_normal.dds").read_bytes() == Path("m/m_normal.dds").read_bytes()


def test_a_models_images_are_not_called_left_out():
    write_png("in/logo.png", solid(99)), write_png("in/spare.png", solid(99))
    root = {"asset": {"version": "2.0"}, "materials": [{"occlusionTexture": {"index": 0}}]}
    write_json("in/m.gltf", root | {"textures": [{"source": 0}], "images": [{"uri": "logo.png"}]})
    (stray,) = json.loads(run("cook", "in", "-o", "out", "--json").stdout)["left_out"]
    assert "spare.png" in stray


def test_a_later_minor_version_of_gltf_is_read_unless_it_says_otherwise():
    for least in ("2.0", "2.1"):
        asset = {"version": "2.1", "minVersion": least}
        write_json(f"{least}.gltf", {"asset": asset, "materials": [{}]})
    run("cook", "2.0.gltf", "-o", "out")
    assert "needs glTF 2.1" in refusal("cook", "2.1.gltf", "-o", "out")


def test_the_later_of_a_models_repeated_keys_counts():
    materials = '[{"name": "old", "name": "new"}, {"name": "other"}]'
    Path("m.gltf").write_text(f'{{"asset": {{"version": "2.0"}}, "materials": {materials}}}')
    run("cook", "m.gltf", "-o", "out")
    assert {path.name.split("_")[1] for path in Path("out").glob("*.dds")} == {"new", "other"}

"""Folders, material files and profiles."""

import json
from pathlib import Path

import numpy as np
import pytest

from support import (
    FLAT,
    Dds,
    files_in,
    refusal,
    results,
    run,
    solid,
    write_json,
    write_material,
    write_png,
)


def folder_of(*names):
    for name in names:
        write_png(f"in/{name}", solid((*FLAT, 255)))
    return "in"


def cooked(*words, **options):
    return results("cook", *words, "-o", "out", **options)


@pytest.mark.parametrize(
    "name, green, maps",
    [
        (
            "Mat",
            "up",
            {
                "albedo": "Mat_Base_Color.png",
                "normal": "Mat_Normal_OpenGL.png",
                "roughness": "Mat_Roughness.png",
                "metallic": "Mat_Metallic.png",
                "occlusion": "Mat_Mixed_AO.png",
                "height": "Mat_Height.png",
            },
        ),
        (
            "Mat",
            "down",
            {
                "albedo": "Mat_Diffuse.png",
                "normal": "Mat_Normal_DirectX.png",
                "smoothness": "Mat_Glossiness.png",
                "specular": "Mat_Specular.png",
            },
        ),
        (
            "Rock058_1K-JPG",
            "up",
            {
                "albedo": "Rock058_1K-JPG_Color.jpg",
                "normal": "Rock058_1K-JPG_NormalGL.jpg",
                "occlusion": "Rock058_1K-JPG_AmbientOcclusion.jpg",
                "metallic": "Rock058_1K-JPG_Metalness.jpg",
                "height": "Rock058_1K-JPG_Displacement.jpg",
                "opacity": "Rock058_1K-JPG_Opacity.jpg",
            },
        ),
        (
            "wall_02",
            "down",
            {
                "albedo": "wall_02_diff_4k.png",
                "normal": "wall_02_nor_dx_4k.png",
                "roughness": "wall_02_arm_4k.png:g",
                "metallic": "wall_02_arm_4k.png:b",
                "occlusion": "wall_02_arm_4k.png:r",
            },
        ),
        (
            "rusty_metal",
            "up",
            {"albedo": "rusty_metal_diff_1k.png", "roughness": "rusty_metal_rough_1k.png"},
        ),
        (
            "old_metal",
            "up",
            {"albedo": "old_metal_color.png", "roughness": "old_metal_Roughness.png"},
        ),
        (
            "tbeo_2K",
            "up",
            {
                "albedo": "tbeo_2K_Albedo.jpg",
                "normal": "tbeo_2K_Normal_LOD0.jpg",
                "occlusion": "tbeo_2K_AO.jpg",
            },
        ),
        (
            "T_Rock",
            "down",
            {
                "albedo": "T_Rock_D.tga",
                "normal": "T_Rock_N.tga",
                "roughness": "T_Rock_ORM.tga:g",
                "metallic": "T_Rock_ORM.tga:b",
                "occlusion": "T_Rock_ORM.tga:r",
                "emissive": "T_Rock_E.tga",
            },
        ),
        (
            "Crate",
            "up",
            {
                "albedo": "Crate_AlbedoTransparency.png",
                "metallic": "Crate_MetallicSmoothness.png:r",
                "smoothness": "Crate_MetallicSmoothness.png:a",
            },
        ),
        (
            "Crate",
            "up",
            {
                "albedo": "Crate_BaseMap.png",
                "metallic": "Crate_MaskMap.png:r",
                "occlusion": "Crate_MaskMap.png:g",
                "smoothness": "Crate_MaskMap.png:a",
            },
        ),
        (
            "Lamp",
            "up",
            {
                "albedo": "Lamp_baseColor.png",
                "roughness": "Lamp_metallicRoughness.png:g",
                "metallic": "Lamp_metallicRoughness.png:b",
            },
        ),
        (
            "Lamp",
            "up",
            {
                "specular": "Lamp_specularGlossiness.png",
                "smoothness": "Lamp_specularGlossiness.png:a",
            },
        ),
        ("BRICK", "up", {"albedo": "BRICK-ALBEDO.PNG", "gloss": "brick-gloss.png"}),
        ("lamp_base", "up", {"albedo": "lamp_base_color.png", "normal": "lamp_base_normal.png"}),
        ("old wood", "up", {"albedo": "old wood_COL_VAR1_2K.png", "normal": "old_wood_normal.png"}),
        ("Wood", "up", {"albedo": "WoodBaseColor.png", "normal": "WoodNormal.png"}),
        ("in", "up", {"albedo": "albedo.png", "normal": "normal.png"}),
    ],
)
def test_naming_conventions(name, green, maps):
    (result,) = cooked(folder_of(*(text.split(":")[0] for text in maps.values())))
    assert (result["name"], result["green"], result["maps"]) == (name, green, maps)
    assert Path(f"out/{name}_normal.dds").exists()


@pytest.mark.parametrize(
    "used, spare",
    [
        ("a_NormalGL.png", "a_NormalDX.png"),
        ("a_Roughness.png", "a_Gloss.png"),
        ("a_Normal.png", "a_Normal_LOD0.png"),
        ("a_ao_1k.png", "a_rough_ao_1k.png"),
        ("a_Displacement.png", "a_Displ.png"),
        ("a_metallic.png", "a_specular.png"),
    ],
)
def test_a_plain_choice_is_made_and_the_other_named(used, spare):
    (result,) = cooked(folder_of(used, spare))
    assert list(result["maps"].values()) == [used]
    assert any(spare in line for line in result["left_out"])


def test_two_candidates_are_both_named():
    message = refusal("cook", folder_of("a_normal.png", "a_n.tga"), "-o", "out")
    assert "a_normal.png" in message and "a_n.tga" in message


def test_nothing_is_dropped_silently():
    out = run(
        "cook",
        folder_of("a_albedo.png", "a_ao.png", "a_height.png", "a_emissive.png", "preview.png"),
        "-o",
        "out",
    ).stdout
    assert "left out   occlusion" in out and "left out   height" in out and "preview.png" in out
    assert Dds("out/a_emissive.dds").format == "bc1"


def test_a_tree_is_mirrored_and_links_cannot_loop():
    folder_of(
        "a_albedo.png", "b_albedo.png", "x/y/a_albedo.png", ".hidden/c_albedo.png", "._a_albedo.png"
    )
    Path("in/x/again").symlink_to("..")
    assert len(cooked("in")) == 3
    assert [name for name in files_in("out") if "albedo" in name] == [
        "a_albedo.dds",
        "b_albedo.dds",
        "x/y/a_albedo.dds",
    ]


def test_two_materials_may_not_write_one_file():
    folder_of("x/rock_albedo.png", "y/Rock_albedo.png", "y/sand_albedo.png")
    assert [result["ok"] for result in cooked("in/x", "in/y", status=2)] == [False, False, True]
    assert all(name.startswith("sand") for name in files_in("out"))


@pytest.mark.parametrize(
    "file, flags, gloss",
    [
        ("a_gloss.png", (), 0.6),
        ("a_gloss.png", ("--gloss-unit", "smoothness"), 0.525),
        ("a_smoothness.png", (), 0.525),
        ("a_smoothness.png", ("--gloss-unit", "gloss"), 0.6),
    ],
)
def test_a_gloss_map_is_read_as_printed(file, flags, gloss):
    write_png(f"in/{file}", solid(153))  # as smoothness: the power 2 / 0.4^4 - 2
    out = run("cook", "in", "-o", "out", *flags).stdout
    assert ("as logarithmic" in out) == (gloss == 0.6) and ("as 1 - roughness" in out) == (
        gloss != 0.6
    )
    assert Dds("out/a_normal.dds").texels()[0, 0, 3] == pytest.approx(gloss, abs=0.003)


def test_init_writes_a_file_that_cooks_the_same_and_is_never_replaced(rng):
    write_material("in", rng)
    Path("in/m_normal.png").rename("in/m_normalDX.png")
    run("cook", "in", "-o", "before")
    run("init", "in")
    path = Path("in/m.material.json")
    assert json.loads(path.read_text())["green"] == "down"
    for source in (path, "in"):
        run("cook", source, "-o", "after")
        assert files_in("after") == files_in("before")
    write_json(path, {"maps": {"albedo": 0.5}})
    run("init", "in")
    assert json.loads(path.read_text()) == {"maps": {"albedo": 0.5}}
    assert [result["maps"] for result in cooked("in")] == [{"albedo": "0.5"}]


def test_constants_alone_are_a_material():
    write_json(
        "a.material.json",
        {"maps": {"diffuse": "#804020", "specular": [0.5, 0.214, 0.0], "power": 64}},
    )
    run("cook", "a.material.json", "-o", "out", "--format", "rgba8")
    texels = [
        (Dds(f"out/a_{name}.dds").texels()[0, 0] * 255).round().tolist()
        for name in ("albedo", "specular", "normal")
    ]
    assert texels == [[128, 64, 32, 255], [188, 127, 0, 255], [128, 128, 255, 128]]


def test_an_alpha_that_holds_gloss_is_not_opacity():
    write_png("in/t.png", solid((200, 100, 50, 51)))
    write_json("in/a.material.json", {"maps": {"albedo": "t.png", "gloss": "t.png:a"}})
    cooked("in")
    assert Dds("out/a_albedo.dds").format == "bc1"
    assert Dds("out/a_normal.dds").texels()[0, 0, 3] == 0.2


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]
)
def test_files_as_windows_saves_them(encoding):
    write_png("in/maps/grün.png", solid((91, 92, 93)))
    text = '{\r\n"maps": {"albedo": "maps\\\\grün.png"}\r\n}\r\n'
    Path("in/a.material.json").write_bytes(text.encode(encoding))
    (result,) = cooked("in")
    assert result["maps"] == {"albedo": "grün.png"}
    assert bool(result["warnings"]) == (encoding == "cp1252")


@pytest.mark.parametrize(
    "text, said",
    [
        ('{"maps": {"roughnes": 1}}', "did you mean 'roughness'?"),
        ('{"maps": {}, "gren": "up"}', "did you mean 'green'?"),
        ('{"maps": {},\n  "green" "up"}', "a.material.json:2:11: not valid JSON"),
        ('{"maps": {},\n}', ":1:12: a comma before a closing bracket"),
        ('{"maps": {"albedo": "maps\\a.png"}}', "a single backslash"),
        ('{"maps": {', "ends too soon"),
        ("[" * 65 + "]" * 65, "limit of 64 levels"),
        ('{"version": 2, "new": 1}', "upgrade burnish"),
        ('{"maps": {"gloss": 1, "roughness": 1}}', "are the same map"),
        ('{"maps": {"gloss": 1, "gloss": 0}}', "appears twice"),
        ('{"maps": {"specular": 0.04, "metallic": 1}}', "different workflows"),
        ('{"maps": {"albedo": [200, 100, 50]}}', "#rrggbb"),
        ('{"maps": {"metallic": "a.png:rgb"}}', "takes one"),
        ('{"maps": {"albedo": "a_albeda.png"}}', "did you mean 'a_albedo.png'?"),
        ('{"name": "../../escape", "maps": {}}', "cannot start a file's name"),
        ('{"name": "two\\nlines", "maps": {}}', "control characters"),
        ('{"name": "a"}', 'no "maps"'),
    ],
)
def test_bad_material_files(text, said):
    write_png("a_albedo.png", solid(1))
    Path("a.material.json").write_text(text)
    assert said in refusal("cook", "a.material.json", "-o", "out")
    assert not Path("out").exists()


def test_a_profile_decides_channels_format_green_and_scale():
    write_png("in/a_normal.png", solid((128, 204, 230), 16)), write_png(
        "in/a_ao.png", solid(51, 16)
    )
    write_json(
        "p.json",
        {
            "model": "ggx",
            "green": "down",
            "header": "dx10",
            "textures": [
                {"suffix": "n", "channels": ["normal.xy"], "format": "bc5"},
                {
                    "suffix": "mask",
                    "channels": ["metallic", "occlusion", 0.4, "gloss"],
                    "format": "rgba8",
                    "scale": 0.25,
                },
            ],
        },
    )
    cooked("in", "--profile", "p.json")
    normal, mask = Dds("out/a_n.dds"), Dds("out/a_mask.dds")
    assert normal.dxgi == 83 and normal.texels()[0, 0, :2] * 255 == pytest.approx([128, 51], abs=1)
    assert mask.width == 4 and mask.texels()[0, 0] * 255 == pytest.approx(
        [0, 51, 102, 127.5], abs=0.51
    )


def test_specular_sources_give_base_colour_and_metallic(rng):
    base, metallic = rng.uniform(0.2, 0.9, 3), 0.7
    maps = {
        "diffuse": list(base * (1 - metallic)),
        "specular": list(0.04 + (base - 0.04) * metallic),
    }
    write_json("a.material.json", {"maps": maps})
    write_json(
        "p.json",
        {"textures": [{"suffix": "b", "channels": ["basecolor", "metallic"], "format": "rgba32f"}]},
    )
    cooked("a.material.json", "--profile", "p.json")
    assert Dds("out/a_b.dds").texels()[0, 0] == pytest.approx(np.append(base, metallic), abs=1e-5)


@pytest.mark.parametrize(
    "texture, said",
    [
        ({"channels": ["normal", "gloss"]}, "cannot hold the 4 channels"),
        ({"channels": ["normal", "diffuse"]}, "more than four"),
        ({"channels": ["difuse"]}, "did you mean 'diffuse'?"),
        ({"channels": ["normal.w"]}, "no part of normal"),
        ({"channels": ["normal"], "color_space": "srgb"}, "is data"),
        ({"scale": 0.3}, "0.25 or a further half"),
        ({"suffix": "../x"}, '"suffix" must be'),
    ],
)
def test_bad_profiles(texture, said):
    write_json(
        "p.json",
        {"textures": [{"suffix": "t", "channels": ["diffuse"], "format": "bc1", **texture}]},
    )
    assert said in refusal("cook", folder_of("a_albedo.png"), "-o", "out", "--profile", "p.json")


@pytest.mark.parametrize(
    "stray, warned",
    [
        ("robot_arm_preview.png", False),
        ("robot_arm_albedo.webp", True),
        ("robot_arm_paint.png", True),
    ],
)
def test_a_stray_is_named_and_warned_of_if_it_may_be_a_missing_map(stray, warned):
    done = run("cook", folder_of("robot_arm_normal.png", stray), "-o", "out")
    assert f"left out in/{stray}" in done.stdout and (stray in done.stderr) == warned
    assert len(files_in("out")) == 3

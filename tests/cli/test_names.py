"""How the images of a folder become materials, by their names and their pixels."""

import functools
import re
import time
from pathlib import Path

import numpy as np
import pytest

from support import ROOT, refusal, results, run, solid, write_json, write_png
from test_sources import write_model

SIDE = 16


def waves(seed):
    rng = np.random.default_rng(seed)
    y, x = np.mgrid[:SIDE, :SIDE] * 2 * np.pi / SIDE
    field = sum(np.sin(rng.integers(-4, 5) * x + k % 4 * y + rng.random() * 7) for k in range(9))
    return (field - field.min()) / np.ptp(field)


@functools.cache
def pixels(kind):
    """An image of a kind, such as "normal", or with an alpha channel "normal+"."""
    if kind.endswith("+"):
        return np.dstack([pixels(kind[:-1]), np.uint8(40 + 150 * waves(9))])
    down, across = np.gradient(3 * waves(1))
    length = np.sqrt(across**2 + down**2 + 1)
    planes = {
        "colour": [level * (0.5 + 0.5 * waves(2)) for level in (200, 150, 90)],
        "normal": [127.5 + 127.5 * part / length for part in (-across, down, 1)],
        "grey": [40 + 180 * waves(3)] * 3,
        "pale": [170 + 85 * waves(3)] * 3,
        "cut-out": [255 * (waves(4) > 0.5)] * 3,
        "f0": [50 + 12 * waves(5)] * 3,
        "level": [110 + 30 * waves(5)] * 3,
        "black": [0 * waves(5)] * 3,
        "rgb": [170 + 85 * waves(6), 60 + 150 * waves(7), 255 * (waves(8) > 0.5)],
        "gb": [0 * waves(6), 60 + 150 * waves(7), 255 * (waves(8) > 0.5)],
        "mask": [255 * (waves(8) > 0.5), 170 + 85 * waves(7), 0 * waves(6)],
        "rg": [255 * (waves(8) > 0.5), 60 + 150 * waves(7), 0 * waves(6)],
    }[kind]
    return np.uint8(np.rint(np.dstack(planes)))


def write_folder(files, folder="in"):
    """`files` is text such as "a_n.tga=normal a_d=colour". The default extension is .png."""
    for entry in files.split():
        name, kind = entry.split("=")
        write_png(f"{folder}/{name if '.' in name else name + '.png'}", pixels(kind))
    return folder


def planned(*words, **options):
    return results("cook", *words, "-o", "out", "--dry-run", "--profile", "ggx", **options)


def materials(*words):
    """Each material's maps, as "ROLE=FILE ROLE=FILE" without the .png."""
    return {
        result["name"]: " ".join(
            f"{role}={file.replace('.png', '')}" for role, file in result["maps"].items()
        )
        for result in planned(*words)
    }


FOLDERS = {
    "a workflow after the resolution": (
        "P1_COL_4K_METALNESS=colour P1_NRM_2K_METALNESS=normal P1_METALNESS_4K_METALNESS=cut-out "
        "P1_COL_4K_SPECULAR=colour P1_FUR_4K_METALNESS=grey",
        {
            "P1": "albedo=P1_COL_4K_METALNESS metallic=P1_METALNESS_4K_METALNESS "
            "normal=P1_NRM_2K_METALNESS"
        },
    ),
    "a stem that ends in a role and a resolution": (
        "Old_Metal_2K_Color=colour Old_Metal_2K_Metalness=cut-out",
        {"Old_Metal_2K": "albedo=Old_Metal_2K_Color metallic=Old_Metal_2K_Metalness"},
    ),
    "tags on either side": (
        "Big_Oak_2K_Albedo=colour BigOak_4K_Normal=normal Big_Oak_Roughness_8bit=grey",
        {
            "Big_Oak_2K": "albedo=Big_Oak_2K_Albedo normal=BigOak_4K_Normal "
            "roughness=Big_Oak_Roughness_8bit"
        },
    ),
    "whole sets in two sizes": (
        "a_1K_Color=colour a_2K_Color=colour",
        {"a_1K": "albedo=a_1K_Color", "a_2K": "albedo=a_2K_Color"},
    ),
    "one map in two formats or sizes": (
        "a_disp.jpg=grey a_disp.tif=grey a_col.psd=colour a_col=colour a_ao_1k=pale a_ao_4k=pale",
        {"a": "albedo=a_col occlusion=a_ao_4k height=a_disp.tif"},
    ),
    "three roles spelled out": (
        "a_Rough_Metal_Height=rgb",
        {"a": "metallic=a_Rough_Metal_Height:g roughness=a_Rough_Metal_Height:r "
         "height=a_Rough_Metal_Height:b"},
    ),
    "a role in the alpha": (
        "a_ColorHeight=colour+ a_Normal_Roughness=normal+",
        {"a": "albedo=a_ColorHeight normal=a_Normal_Roughness roughness=a_Normal_Roughness:a "
         "height=a_ColorHeight:a"},
    ),
    "names that Blender joined": (
        "oak_col=colour oak_Metallic-oak_Roughness=gb",
        {"oak": "albedo=oak_col metallic=oak_Metallic-oak_Roughness:b "
         "roughness=oak_Metallic-oak_Roughness:g"},
    ),
    "a packed map with a number": (
        "x_baseColor2=colour x_metallicRoughness2=gb",
        {
            "x_2": "albedo=x_baseColor2 metallic=x_metallicRoughness2:b "
            "roughness=x_metallicRoughness2:g",
        },
    ),
    "a colour of the diffuse kind": (
        "x_DiffuseColor=colour x_Normal=normal y_DiffuseColor=colour",
        {"x": "albedo=x_DiffuseColor normal=x_Normal", "y_Diffuse": "albedo=y_DiffuseColor"},
    ),
    "both workflows": (
        "x_baseColor=colour x_diffuse=colour x_metallicRoughness=gb x_specularGlossiness=f0+ "
        "y_albedo=colour y_diffuse=colour y_spec=f0",
        {
            "x": "albedo=x_baseColor metallic=x_metallicRoughness:b "
            "roughness=x_metallicRoughness:g",
            "y": "albedo=y_diffuse specular=y_spec",
        },
    ),
    "Unity's mask, and others": (
        "x_nrm=normal x_Mask=mask+ y_nrm=normal y_Mask=cut-out z_rough=grey "
        "z_Mask=mask+ z_nrm=normal",
        {
            "x": "metallic=x_Mask:r normal=x_nrm smoothness=x_Mask:a occlusion=x_Mask:g",
            "y": "normal=y_nrm",
            "z": "normal=z_nrm roughness=z_rough",
        },
    ),
    "two roles' names on a grey image": (
        "Cast_Metal_Height=grey old_metal_rough=grey",
        {"Cast_Metal": "height=Cast_Metal_Height", "old_metal": "roughness=old_metal_rough"},
    ),
    "either layout of two channels": (
        "a_MR=gb b_MR=rg",
        {"a": "metallic=a_MR:b roughness=a_MR:g", "b": "metallic=b_MR:r roughness=b_MR:g"},
    ),
    "an albedo with no suffix": (
        "robot_arm=colour robot_arm_normal=normal gun=colour gun_local=normal sky=colour",
        {
            "robot_arm": "albedo=robot_arm normal=robot_arm_normal",
            "gun": "albedo=gun normal=gun_local",
        },
    ),
    "a preview with no suffix": ("a=colour a_col=colour", {"a": "albedo=a_col"}),
    "A and D": (
        "x_A=colour x_D=grey y_A=cut-out y_D=colour z_A=pale z_D=colour",
        {
            "x": "albedo=x_A height=x_D",
            "y": "albedo=y_D opacity=y_A",
            "z": "albedo=z_D occlusion=z_A",
        },
    ),
    "either kind of bump map": (
        "x_bump=normal y_bump=grey z_bump=grey z_disp=grey",
        {"x": "normal=x_bump", "y": "height=y_bump", "z": "height=z_disp"},
    ),
    "the role first or in the middle": (
        "diffuse_oak=colour normal_oak=normal tile_col_01=colour tile_nrm_01=normal "
        "slatediffuse=colour slatenormal=normal",
        {
            "oak": "albedo=diffuse_oak normal=normal_oak",
            "tile_01": "albedo=tile_col_01 normal=tile_nrm_01",
            "slate": "albedo=slatediffuse normal=slatenormal",
        },
    ),
    "shared maps": (
        "rook_oak_color=colour rook_ash_color=colour rook_shared_normal=normal",
        {
            "rook_ash": "albedo=rook_ash_color normal=rook_shared_normal",
            "rook_oak": "albedo=rook_oak_color normal=rook_shared_normal",
        },
    ),
    "numbered colours": (
        "w_COL_VAR1_3K=colour w_COL_VAR2_3K=colour w_NRM_3K=normal",
        {
            "w": "albedo=w_COL_VAR1_3K normal=w_NRM_3K",
            "w_VAR2": "albedo=w_COL_VAR2_3K normal=w_NRM_3K",
        },
    ),
    "a variant, but not a part": (
        "car_col=colour car_nrm=normal car_red_col=colour car_wheel_col=colour",
        {
            "car": "albedo=car_col normal=car_nrm",
            "car_red": "albedo=car_red_col normal=car_nrm",
            "car_wheel": "albedo=car_wheel_col",
        },
    ),
    "other kinds of map": (
        "a_col=colour a_nrm=normal a_bent_normal=normal a_normal_old=normal a_sheen_color=colour",
        {"a": "albedo=a_col normal=a_nrm"},
    ),
    "pictures whose names end like maps": (
        "a_col=colour wall_metal=colour rough_wood=colour left_arm=colour watercolor=colour "
        "RoughnessTest=grey global_illumination=colour "
        "t_a=colour t_b=colour t_c=colour t_d=colour hand_l=grey hand_r=grey "
        "go_n=colour go_e=colour go_s=colour go_w=colour",
        {"a": "albedo=a_col"},
    ),
    "F0, and a specular level": (
        "x_spec=f0 x_rough=grey y_spec=level y_rough=grey z_spec=level z_smoothness=grey",
        {
            "x": "specular=x_spec roughness=x_rough",
            "y": "roughness=y_rough",
            "z": "specular=z_spec smoothness=z_smoothness",
        },
    ),
    "a bright specular map is a metal's only with no diffuse colour": (
        "x_spec=pale x_rough=grey x_diff=black y_spec=pale y_rough=grey y_diff=colour",
        {
            "x": "albedo=x_diff specular=x_spec roughness=x_rough",
            "y": "albedo=y_diff roughness=y_rough",
        },
    ),
}


@pytest.mark.parametrize("case", FOLDERS)
def test_a_folder_is_read_as_a_whole(case):
    files, expected = FOLDERS[case]
    assert materials(write_folder(files)) == expected
    said = run("cook", "in", "-o", "out", "--dry-run").stdout
    assert all(file.name in said for file in Path("in").iterdir())


@pytest.mark.parametrize(
    "files, unsure",
    [
        ("a_A=grey a_D=grey", "a_A.png"),
        ("a_D=colour a_M=rgb", "a_M.png"),
        ("a_D=colour a_MR=rgb", "a_MR.png"),
        ("a_D=colour a_bump=colour", "a_bump.png"),
    ],
)
def test_a_doubt_that_pixels_cannot_settle_is_said(files, unsure):
    assert materials(write_folder(files)) == {"a": "albedo=a_D"}
    done = run("cook", "in", "-o", "out")
    assert re.search(f"left out in/{unsure}: .* material file", done.stdout)
    assert unsure in done.stderr


def test_plain_names_are_not_decoded():
    """A file that cannot be decoded would lose its role if its pixels were needed."""
    names = ["T_a_C.png", "T_a_N.png", "b.png", "b_normal.png", "b_bump.png", "b_refl.png"]
    Path("in").mkdir()
    for name in names + ["c_D.png", "c_O.png"]:
        Path("in", name).write_bytes(b"\x89PNG\r\n\x1a\n")
    run("init", "in")
    described = "".join(path.read_text() for path in Path("in").glob("*.json"))
    assert all(name in described for name in names) and "c_O" not in described


def test_every_row_of_the_conventions_is_understood():
    kinds = {"albedo": "colour", "specular": "f0", "emissive": "colour", "normal": "normal"}
    kinds.update(opacity="cut-out", occlusion="pale")
    expected, seen = {}, set()
    for line in (ROOT / "data/suffixes.txt").read_text().splitlines():
        if not line or re.match("#( |$)", line):
            continue
        words, meaning = re.match(r"(.*) = ([^ ;]+)", line).groups()
        assert seen.isdisjoint(words.split()), line
        seen.update(words.split())
        if meaning in ("none", "tag", "variant", "shared"):
            continue
        letters = "".join(sorted(re.findall(":(.)", meaning), key="rgba".index))
        kind = "mask" if "occlusion:g" in meaning and "b" not in letters else "rgb"
        kind = {"gb": "gb", "ra": "grey"}.get(letters, kind)
        if ":" not in meaning.split("+")[0]:
            kind = kinds.get(meaning.split("+")[0], "grey")
        word = words.split()[-1]
        partner = "x_emissive=colour" if "normal" in meaning else "x_normal=normal"
        write_folder(f"x_{word}={kind}{'+' * ('a' in letters)} {partner}", f"in/{word}")
        expected[word] = set(meaning.replace("gloss", "smoothness").split("+"))
    for result in planned("in"):
        word = Path(result["source"]).name
        got = {
            role + file.partition(".png")[2]
            for role, file in result["maps"].items()
            if file.startswith(f"x_{word}.")
        }
        assert got == expected.pop(word), word
    assert not expected


def test_no_file_is_lost_and_its_format_changes_no_role(rng):
    words = "rock old metal rough color n d a b s m ao normal bump shared red 01 LOD1 var2".split()
    kinds = ["colour", "normal", "grey", "rgb", "colour+"]
    names = {(0, "x_n"): "normal", (0, "x_normal"): "normal"}  # so that some material fails
    for folder in range(40):
        for _ in range(8):
            name = "rock_" + "_".join(rng.choice(words, rng.integers(1, 4)))
            names[folder, name] = rng.choice(kinds)
    for (folder, name), kind in names.items():
        write_folder(f"{name}={kind}", f"in/{folder}")
        write_folder(f"{name}.tga={kind}", f"tga/{folder}")
    reports = [run("cook", tree, "-o", "out", "--dry-run", status=2) for tree in ("in", "tga")]
    said, again = (re.sub(r"in [\d.]+ s", "", done.stdout + done.stderr) for done in reports)
    assert again.replace(".tga", ".png").replace("tga/", "in/") == said
    for folder, name in names:
        assert f"{name}.png" in said or f"in/{folder}: " in said


def test_a_project_teaches_suffixes():
    suffixes = {"A": "occlusion", "MR": "metallic:r+roughness:g", "Farbe": "basecolor", "e": "none"}
    write_json("burnish.project.json", {"suffixes": suffixes})
    write_folder("x_A=colour x_m-r_2k=rgb xFarbe=colour x_E=colour")
    taught = {"x": "albedo=xFarbe metallic=x_m-r_2k:r roughness=x_m-r_2k:g occlusion=x_A"}
    assert materials("in") == taught != materials("in", "--project", "none")
    Path("burnish.project.json").rename("other.json")
    assert materials("in", "--project", "other.json") == taught


def test_the_empty_suffix_makes_a_material_of_any_other_image():
    write_json("burnish.project.json", {"suffixes": {"": "albedo"}})
    assert materials(write_folder("sky=colour rough_wood=colour a=colour a_n=normal")) == {
        "sky": "albedo=sky",
        "rough_wood": "albedo=rough_wood",
        "a": "albedo=a normal=a_n",
    }


@pytest.mark.parametrize(
    "project, said",
    [
        ({"suffixes": {"A": "albeda"}}, "did you mean 'albedo'?"),
        ({"suffixes": {"A": "metallic:x"}}, "names no channels"),
        ({"suffixes": {"A": "metallic:rg"}}, "takes one"),
        ({"suffixes": {"A": "gloss:r+roughness:g"}}, "twice"),
        ({"suffixes": {"A": "albedo", "a": "normal"}}, "twice"),
        ({"suffixes": {"A": 1}}, "must give roles"),
        ({"suffixes": ["A"]}, "must be an object"),
        ({"ignore": "old"}, "list of patterns"),
        ({"ignore": [""]}, "is empty"),
        ({"ignore": ["a[b"]}, "[ with no ]"),
        ({"ignore": ["../a"]}, "leads out"),
    ],
)
def test_bad_suffixes_and_patterns(project, said):
    write_json("burnish.project.json", project)
    message = refusal("cook", write_folder("a_col=colour"), "-o", "out")
    assert said in message and "burnish.project.json" in message


def write_lamp(colour, normal):
    material = {
        "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}},
        "normalTexture": {"index": 1},
    }
    write_folder(f"{colour}=colour {normal}=normal shot=colour", ".")
    write_model("lamp.gltf", [material], [colour, normal])


@pytest.mark.parametrize(
    "colour, normal, name",
    [
        ("a_col.png", "a_nrm.png", "a"),
        ("paint.png", "a_nrm.png", "lamp"),
        ("a_col.png", "b_nrm.png", "lamp"),
        ("a_C.png", "a_nrm.png", "lamp"),
    ],
)
def test_a_model_is_preferred_where_names_leave_doubt(colour, normal, name):
    write_lamp(colour, normal)
    write_folder("other_col=colour", ".")
    found = {result["name"]: result["maps"] for result in planned(".")}
    assert set(found) == {name, "other"}
    assert (found[name]["albedo"].split(":")[0], found[name]["normal"]) == (colour, normal)


def test_a_model_without_materials_is_no_failure():
    write_png("in/rock/a_col.png", solid(99))
    Path("in/hull").mkdir()
    write_json("in/hull/hull.gltf", {"asset": {"version": "2.0"}})
    assert "no materials to draw" in refusal("preview", "in/hull", "-o", "hull.png")
    for source in ("in", "in/hull", "in/hull/hull.gltf"):
        assert "hull.gltf: it has no materials" in run("cook", source, "-o", "out").stdout


@pytest.mark.parametrize("command", [("cook", "-o", "out"), ("validate",)])
@pytest.mark.parametrize(
    "files, said",
    [
        ("a_albedo=normal", "looks like a normal map"),
        ("a_roughness=normal", "looks like a normal map"),
        ("a_normal=colour", "looks like a picture"),
        ("a_normal=grey", "a grey image cannot be a normal map"),
    ],
)
def test_a_map_that_is_not_what_its_name_says_is_refused(command, files, said):
    assert said in refusal(*command, write_folder(files))
    assert not list(Path("out").glob("*.dds"))


def test_a_material_file_overrules_the_pixels():
    write_folder("a_albedo=normal")
    write_json("in/a.material.json", {"maps": {"albedo": "a_albedo.png"}})
    run("cook", "in", "-o", "out")


def test_channels_that_do_not_fit_a_packed_name_are_pointed_out():
    write_folder("a_col=colour a_orm=grey b_metallicRoughness=rgb c_metallicRoughness=gb")
    codes = [
        {note["code"] for note in result["diagnostics"]} & {"not-packed", "channel-unused"}
        for result in results("cook", "in", "-o", "out", "--profile", "ggx")
    ]
    assert codes == [{"not-packed"}, {"channel-unused"}, set()]


def test_what_was_seen_is_remembered_until_the_file_changes():
    write_folder("a_bump=normal")
    time.sleep(0.05)  # a file that has only just changed is not remembered
    run("cook", "in", "-o", "out")
    memory = Path("out/.burnish/appearances")
    stored = memory.stat().st_ino
    run("cook", "in", "-o", "out")
    assert memory.stat().st_ino == stored, "nothing was decoded, so nothing was stored"
    assert materials("in") == {"a": "normal=a_bump"}
    assert materials(write_folder("a_bump=grey")) == {"a": "height=a_bump"}
    memory.write_bytes(memory.read_bytes()[:-1])
    assert materials("in") == {"a": "height=a_bump"}

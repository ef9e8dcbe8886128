"""Cooked materials in Godot 4.6's official web build, which an npm package happens to carry."""

import struct
from pathlib import Path

import numpy as np
import pytest

from engine import run_page
from support import files_in, results, solid, write_material, write_png

PROJECT = {
    "project.godot": 'config_version=5\n[application]\nrun/main_scene="res://main.tscn"\n',
    ".godot/global_script_class_cache.cfg": "list=[]\n",
    "main.tscn": """[gd_scene format=3]
[ext_resource type="Script" path="res://main.gd" id="1"]
[node name="Main" type="Node3D"]
script = ExtResource("1")
""",
    # Draws each material on a square that is lit from above, and reads two rows of two pixels.
    "main.gd": """extends Node3D
func _ready():
    var view = SubViewport.new()
    view.size = Vector2i(32, 32)
    view.render_target_update_mode = SubViewport.UPDATE_ALWAYS
    view.transparent_bg = true
    add_child(view)
    var square = MeshInstance3D.new()
    square.mesh = QuadMesh.new()
    var camera = Camera3D.new()
    camera.set_orthogonal(1, 0.1, 10)
    camera.position.z = 2
    var light = DirectionalLight3D.new()
    light.rotation_degrees.x = -60
    for node in [square, camera, light]:
        view.add_child(node)
    var answer = {}
    for folder in DirAccess.get_directories_at("res://cooked"):
        for file in DirAccess.get_files_at("res://cooked/" + folder):
            if file.ends_with(".tres"):
                square.material_override = load("res://cooked/%s/%s" % [folder, file])
        answer[folder] = null
        if square.material_override == null or square.material_override.orm_texture == null:
            continue
        for frame in 3:
            await RenderingServer.frame_post_draw
        var picture = view.get_texture().get_image()
        answer[folder] = []
        for place in [[8, 8], [24, 8], [8, 24], [24, 24]]:
            var color = picture.get_pixel(place[0], place[1])
            answer[folder].append([color.r8, color.g8, color.b8, color.a8])
    print("ANSWER " + JSON.stringify(answer))
""",
}


def run_in_godot():
    """Packs the project with the folder "cooked", in version 2 of Godot's PCK format."""
    files = {name: text.encode() for name, text in PROJECT.items()}
    files |= {f"cooked/{name}": data for name, data in files_in("cooked").items()}
    index, contents = b"", b""
    for name, data in files.items():
        path = f"res://{name}".encode()
        path += bytes(-len(path) % 4)
        index += struct.pack(f"<I{len(path)}s2Q20x", len(path), path, len(contents), len(data))
        contents += data
    header = struct.pack("<4s5IQ64xI", b"GDPC", 2, 4, 4, 0, 0, 100 + len(index), len(files))
    Path("game.pck").write_bytes(header + index + contents)
    return run_page("godot", {"pack": "/files/game.pck"})


def cook(name, *flags):
    """The codes of the warnings about Godot."""
    result = results("cook", name, "-o", f"cooked/{name}", "--profile", "godot", *flags)[0]
    return {note["code"] for note in result["diagnostics"] if note["code"].startswith("godot")}


def quarters(*values):
    return np.kron(np.reshape(values, (2, 2, -1)), np.ones((16, 16, 1)))


def test_godot_draws_the_material_as_its_maps_describe():
    grey, black, flat = (160, 160, 160), (0, 0, 0), (128, 128, 255)
    materials = {
        "paint": {"albedo": quarters((200, 60, 60), (60, 200, 60), (60, 60, 200), grey)},
        "bumps": {"normal": quarters((128, 204, 230), flat, (128, 51, 230), flat)},
        "metal": {"metallic": quarters(255, 0, 0, 0), "roughness": solid(30, 32)},
        "glow": {"albedo": solid(black, 32), "emissive": quarters((200, 100, 50), *[black] * 3)},
        "leaf": {"opacity": quarters(0, 255, 255, 255)},
    }
    for folder, maps in materials.items():
        for role, image in {"albedo": solid(grey, 32), "roughness": solid(255, 32), **maps}.items():
            write_png(f'{folder}/a "b" é;_{role}.png', image)
        assert not cook(folder)
    seen = run_in_godot()
    assert seen.pop("complaints") == []
    seen = {name: np.array(pixels) for name, pixels in seen.items()}
    assert list(seen["paint"][:3, :3].argmax(1)) == [0, 1, 2]
    facing_up, level, facing_down, _ = seen["bumps"][:, 0]
    assert facing_up > level + 20 > facing_down + 60
    assert seen["metal"][0, 0] < 20 and seen["metal"][1, 0] > 80
    assert seen["glow"][0, :3] == pytest.approx([200, 100, 50], abs=6)
    assert list(seen["leaf"][:, 3]) == [0, 255, 255, 255]


def test_godot_loads_whatever_is_cooked_without_a_warning(rng):
    cases = {
        "wide": ((64, 16), []),
        "one_level": ((24, 24), ["--levels", 1]),
        "plain": ((32, 8), ["--format", "rgba8"]),
        "partial": ((32, 32), ["--levels", 3]),
        "uneven": ((24, 24), []),
        "uneven_plain": ((24, 24), ["--format", "rgba8"]),
    }
    warned = {}
    for name, (size, flags) in cases.items():
        warned[name] = cook(write_material(name, rng, *size), *flags)
    seen = run_in_godot()
    assert [name for name in cases if not warned[name]] == ["wide", "one_level", "plain"]
    assert all(seen[name] for name in cases if not warned[name])
    assert not seen["partial"]

"""Prefiltered skies, drawn by the real engines.

A page gets the URL of a `sky`, its `intensity`, and `shots`: each a direction to look at a ball
`from`, and its `roughness` and `albedo`. It returns the ball's middle pixel in each, in linear
light. The sky's blue is constant, so dividing by blue cancels the engine's reflectance.
"""

import base64

import numpy as np
import pytest

from engine import run_page
from support import run, unit, write_json, write_radiance

BRIGHTEST = 8
# In the panorama's own axes: to the right of its middle, up, and towards its middle.
RED_SPOT, GREEN_SPOT = unit(np.array([0.8, 0.3, 1])), unit(np.array([-1, -0.4, -0.3]))
# Those axes in each engine's world, as its own loader of panoramas places them.
AXES = {
    "threejs": [[0, 0, 1], [0, 1, 0], [1, 0, 0]],
    "babylon": [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
    "filament": [[-1, 0, 0], [0, 1, 0], [0, 0, 1]],
}
PAGES = {"threejs": "sky_three", "babylon": "sky_babylon", "filament": "sky_filament"}
FILES = {"threejs": "sky.ktx2", "babylon": "sky.dds", "filament": "sky.ktx"}
LOOKS = unit(np.array([RED_SPOT, GREEN_SPOT, RED_SPOT + [0, 0.5, 0], GREEN_SPOT + [0, 0, 0.6]]))


def sphere_grid(rows):
    """A panorama's directions, and their solid angles up to a factor."""
    steps = np.arange(0.5, 2 * rows) * np.pi / rows
    turn, tilt = np.meshgrid(steps - np.pi, steps[:rows])
    across = np.sin(tilt)
    return np.dstack([np.sin(turn) * across, np.cos(tilt), np.cos(turn) * across]), across


DIRECTIONS, AREAS = sphere_grid(128)
SPOTS = np.exp(12 * (DIRECTIONS @ np.array([RED_SPOT, GREEN_SPOT]).T - 1))


def blurred(look, roughness):
    """The spots' mean under GGX's D(h) max(n.l, 0)."""
    cosine = DIRECTIONS @ look
    weight = AREAS * np.maximum(cosine, 0) / ((1 + cosine) / 2 * (roughness**4 - 1) + 1) ** 2
    return np.tensordot(weight, SPOTS, 2) / weight.sum()


def write_ball():
    grid = sphere_grid(48)[0]
    corners = [grid[:-1], grid[1:], np.roll(grid, 1, 1)[:-1], np.roll(grid, 1, 1)[1:]]
    points = np.stack([corners[i] for i in (0, 2, 1, 1, 2, 3)], 2).astype("<f4")
    data = base64.b64encode(points.tobytes()).decode()
    accessor = {"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": points.size // 3}
    primitive = {"attributes": {"POSITION": 0, "NORMAL": 0}, "material": 0}
    uri = f"data:application/gltf-buffer;base64,{data}"
    model = {
        "asset": {"version": "2.0"},
        "buffers": [{"byteLength": points.nbytes, "uri": uri}],
        "bufferViews": [{"buffer": 0, "byteLength": points.nbytes}],
        "accessors": [{**accessor, "min": [-1] * 3, "max": [1] * 3}],
        "materials": [{"pbrMetallicRoughness": {"metallicFactor": 0}}],
        "meshes": [{"primitives": [primitive]}],
        "nodes": [{"mesh": 0}],
        "scenes": [{"nodes": [0]}],
    }
    write_json("ball.gltf", model)


def spots_seen(engine, sky, roughnesses, albedo=0):
    """By roughness and by look."""
    shots = [
        {"from": list(look @ AXES[engine]), "roughness": roughness, "albedo": albedo}
        for roughness in roughnesses
        for look in LOOKS
    ]
    intensity = 0.7 / BRIGHTEST / (0.04 + albedo)
    request = {"sky": f"/files/{sky}", "surface": "/files/ball.gltf", "intensity": intensity}
    pixels = np.array(run_page(PAGES[engine], request | {"shots": shots}))
    assert 50 < pixels[:, 2].min() and pixels.max() < 255
    return (pixels[:, :2] / pixels[:, 2:]).reshape(len(roughnesses), len(LOOKS), 2)


@pytest.fixture(autouse=True)
def scene_files():
    write_radiance("sky.hdr", BRIGHTEST * np.dstack([SPOTS, np.ones_like(AREAS)]))
    write_ball()


@pytest.mark.parametrize("engine", ["threejs", "babylon"])
def test_the_axes_are_those_of_the_engines_own_panorama_loader(engine):
    seen = spots_seen(engine, "sky.hdr", [0.05])[0]
    assert seen == pytest.approx(np.array([blurred(look, 0.1) for look in LOOKS]), abs=0.05)


@pytest.mark.parametrize("engine", AXES)
def test_the_sky_is_in_place_and_blurred_for_each_roughness(engine):
    run("env", "prefilter", "sky.hdr", "--profile", engine, "-o", FILES[engine])
    roughnesses = [0.1, 0.25, 0.4, 0.55, 0.7]
    wanted = np.array([[blurred(look, roughness) for look in LOOKS] for roughness in roughnesses])
    seen = spots_seen(engine, FILES[engine], roughnesses)
    print(engine, "misses by at most", np.abs(seen - wanted).max((1, 2)))
    assert seen == pytest.approx(wanted, abs=0.05)


@pytest.mark.parametrize("engine", AXES)
def test_a_white_ball_gets_the_skys_diffuse_light(engine):
    run("env", "prefilter", "sky.hdr", "--profile", engine, "--size", 64, "-o", FILES[engine])
    wanted = np.array([blurred(look, 1) for look in LOOKS])
    assert spots_seen(engine, FILES[engine], [1], albedo=1)[0] == pytest.approx(wanted, abs=0.025)

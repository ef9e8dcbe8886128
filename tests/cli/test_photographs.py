"""Round trips from known surfaces and skies, through made-up photographs."""

import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support import corpus, degrees_between, packed, read_png, refusal, results, run, smooth_noise
from support import solid, to_linear, to_srgb, write_exr, write_png

# X-Rite's CIELAB values from before 2014, and Lindbloom's matrix from XYZ under D50 to sRGB.
CHART = """
37.986 13.555 14.059  65.711 18.13 17.81  49.927 -4.88 -21.925  43.139 -13.095 21.905
55.112 8.844 -25.399  70.719 -33.397 -0.199  62.661 36.067 57.096  40.02 10.41 -45.964
51.124 48.239 16.248  30.325 22.976 -21.587  72.532 -23.709 57.255  71.941 19.363 67.857
28.778 14.179 -50.297  55.261 -38.342 31.37  42.101 53.378 28.19  81.733 4.039 79.819
51.935 49.986 -14.574  51.038 -28.631 -28.638  96.539 -0.425 1.186  81.257 -0.638 -0.335
66.766 -0.734 -0.504  50.867 -0.153 -0.27  35.656 -0.421 -1.231  20.461 -0.079 -0.973
"""
TO_RGB = [[3.13386, -1.61687, -0.49061], [-0.97877, 1.91614, 0.03345], [0.07195, -0.22899, 1.40524]]
LABS = np.array(CHART.split(), float).reshape(4, 6, 3)
ROOTS = (LABS[..., :1] + 16) / 116 + LABS[..., [1, 0, 2]] * [1 / 500, 0, -1 / 200]
PATCHES = (ROOTS**3 * [0.96422, 1, 0.82521]) @ np.transpose(TO_RGB)
CAST = np.array([[0.9, 0.12, 0.02], [0.05, 0.72, 0.06], [0.01, 0.1, 0.45]])
CORNERS = np.array([[40.0, 30], [270, 55], [250, 190], [25, 170]])
SURFACE = np.array([0.3, 0.2, 0.1])


def albedo_with_chart():
    rows = []
    for (x, y), (u, v) in zip(CORNERS, [(0, 0), (6, 0), (6, 4), (0, 4)]):
        rows += [[x, y, 1, 0, 0, 0, -u * x, -u * y, -u], [0, 0, 0, x, y, 1, -v * x, -v * y, -v]]
    y, x = np.mgrid[:220, :300] + 0.5
    place = np.dstack([x, y, x * 0 + 1]) @ np.linalg.svd(rows)[2][-1].reshape(3, 3).T
    place = place[..., :2] / place[..., 2:]
    cell = place.astype(int).clip(0, [5, 3])
    chart = np.where(
        np.abs(place % 1 - 0.5).max(-1, keepdims=True) < 0.42,
        PATCHES[cell[..., 1], cell[..., 0]],
        0.02,
    )
    return np.where(((place > 0) & (place < [6, 4])).all(-1, keepdims=True), chart, SURFACE)


def photograph(path, albedo, stops=-1):
    return write_png(path, 65535 * to_srgb(albedo @ CAST.T * 2.0**stops + 0.01), bits=16)


def corners(points=CORNERS):
    return "--corners", ",".join(map(str, points.ravel()))


@pytest.mark.parametrize("order", [[0, 1, 2, 3], [2, 3, 0, 1], [1, 0, 3, 2]])
def test_a_known_cast_is_undone_whichever_corner_comes_first(order):
    photo = photograph("wall.png", albedo_with_chart())
    (result,) = results("calibrate", photo, *corners(CORNERS[order]), "-o", "out")
    assert result["mean_delta_e"] < 1 and result["edition"].startswith("before")
    assert result["black"] == pytest.approx([0.01] * 3, abs=0.001)
    grey = CAST.sum(1) @ [0.2126, 0.7152, 0.0722]
    assert result["stops"] == pytest.approx(1 - np.log2(grey), abs=0.05)
    assert to_linear(read_png("out/wall_basecolor.png")[2, 2] / 65535) == pytest.approx(
        SURFACE, abs=0.002
    )
    picture = np.asarray(Image.open("out/wall_patches.png"))
    assert picture[40::120, 40::120][0, 0] == pytest.approx([0x73, 0x52, 0x44], abs=4)
    run("cook", "out", "-o", "cooked")


def test_clipped_patches_are_named_and_too_many_are_refused():
    said = run(
        "calibrate", photograph("p.png", albedo_with_chart(), 0.3), *corners(), "-o", "o"
    ).stderr
    assert "the white patch is clipped" in said and "black patch" not in said
    assert "are clipped" in refusal(
        "calibrate", photograph("p.png", albedo_with_chart(), 4), *corners(), "-o", "x"
    )


@pytest.mark.parametrize(
    "points, said",
    [
        (CORNERS + [40, 0], "corner 2, at 310,55, is outside the 300x220"),
        (CORNERS[[0, 2, 1, 3]], "in order"),
        (CORNERS / 12, "not a ColorChecker's"),
        (CORNERS[:3], "takes 8 numbers"),
    ],
)
def test_wrong_corners(points, said):
    assert said in refusal(
        "calibrate", photograph("p.png", albedo_with_chart()), *corners(points), "-o", "out"
    )


def test_polarised_photographs_part_diffuse_from_specular(rng):
    diffuse, specular = 0.5 * smooth_noise(rng, 24, 16, 3), 0.2 * smooth_noise(rng, 24, 16, 1)
    photograph("c.png", diffuse), photograph("p.png", diffuse + specular)
    chart = ("--chart", photograph("chart.png", albedo_with_chart()), *corners())
    run("calibrate", "c.png", "--parallel", "p.png", *chart, "--name", "m", "-o", "out")
    assert np.abs(to_linear(read_png("out/m_diffuse.png") / 65535) - diffuse).mean() < 0.005
    assert np.abs(to_linear(read_png("out/m_specular.png") / 65535) - specular).max() < 0.002
    assert "it is 300x220, but c.png is 24x16" in refusal(
        "calibrate", "c.png", "--parallel", "chart.png", "-o", "x"
    )


def read_light(path):
    return packed("pack", path, "--as", "hdr", "--levels", 1)[0][..., :3]


def directions(height):
    tilt, turn = np.pi * (np.mgrid[:height, : 2 * height] + 0.5) / height
    return np.dstack([-np.sin(tilt) * np.sin(turn), np.cos(tilt), -np.sin(tilt) * np.cos(turn)])


def test_a_chrome_ball_unwraps_to_its_sky():
    def sky(direction):
        return np.exp(2 * direction)

    y, x = (np.mgrid[:300, :340] + 0.5 - np.array([150, 180])[:, None, None]) / 140
    normal = np.dstack([x, -y, -np.sqrt((1 - x * x - y * y).clip(0))])
    ball = 0.6 * sky([0, 0, 1] - 2 * normal[..., 2:] * normal) * (x * x + y * y < 1)[..., None]
    words = ("env", "unwrap", write_exr("ball.exr", ball), "-o", "sky.exr")
    run(*words, "--circle", "180,150,140", "--reflectance", 0.6, "--width", 256)
    miss = np.abs(read_light("sky.exr") / sky(directions(128)) - 1)
    assert miss[directions(128)[..., 2] < 0.9].max() < 0.01 and miss.mean() < 0.005
    assert "--circle" in refusal(*words) and "not inside" in refusal(
        *words, "--circle", "50,150,140"
    )


def made_up_sky():
    toward = directions(128)
    sun = degrees_between(toward, np.array([0.01, 0.6, -0.8])) < 3  # across the seam
    return 0.2 * np.exp(toward) + sun[..., None] * [900, 800, 600]


SKIES = ["made up", "rooitou_park_1k.hdr", "studio_small_03_1k.hdr", "venice_sunset_1k.hdr"]


def sky_named(name):
    return made_up_sky() if name == "made up" else read_light(corpus(f"environments/{name}"))


@pytest.mark.parametrize("name", SKIES)
def test_brackets_merge_back(name):
    sky, stops = sky_named(name), range(-18, 13, 3)
    for stop in stops:
        Image.fromarray(np.rint(255 * to_srgb(sky * 2.0**stop)).astype("u1")).save(f"b{stop}.bmp")
    words = ("env", "merge", *(f"b{stop}.bmp" for stop in stops), "-o", "m.exr", "--stops")
    assert run(*words, ",".join(map(str, stops))).stderr == ""
    assert np.abs(read_light("m.exr") / sky.clip(1e-9) - 1)[sky > 1e-4].max() < 0.02
    assert "sign of the stops" in run(*words, ",".join(str(-stop) for stop in stops)).stderr


def test_merge_explains_its_troubles():
    write_png("a.png", solid(255)), write_png("b.png", solid(255, 4))
    assert (
        "clipped in every"
        in run("env", "merge", "a.png", "a.png", "--stops", "0,1", "-o", "m.exr").stderr
    )
    assert "it is 4x4" in refusal("env", "merge", "a.png", "b.png", "--stops", "0,1", "-o", "m.exr")
    assert "2 numbers" in refusal("env", "merge", "a.png", "a.png", "--stops", "0", "-o", "m.exr")
    assert "cannot hold HDR" in refusal(
        "env", "merge", "a.png", "a.png", "--stops", "0,1", "-o", "m.png"
    )


@pytest.mark.parametrize("name", SKIES)
def test_the_lights_and_the_rest_light_as_the_sky_does(name):
    sky = sky_named(name)
    run("env", "lights", write_exr("sky.exr", sky), "-o", "rest.exr", "--lights", "lights.json")
    lights, rest = json.loads(Path("lights.json").read_text())["lights"], read_light("rest.exr")
    toward, normals = directions(len(sky)), directions(7).reshape(-1, 3)
    area = np.sqrt(1 - toward[..., 1:2] ** 2) * (np.pi / len(sky)) ** 2
    cosines = (normals @ toward.reshape(-1, 3).T).clip(0)
    before, after = (cosines @ (image * area).reshape(-1, 3) for image in (sky, rest))
    for light in lights:
        after += (normals @ light["direction"]).clip(0)[:, None] * light["color"]
    assert np.abs(after - before).sum() < 0.01 * before.sum()
    assert lights and rest.max() < 0.5 * sky.max()
    if name == "made up":
        (sun,) = lights
        assert degrees_between(np.array(sun["direction"]), np.array([0.01, 0.6, -0.8])) < 0.3
        assert sun["size"] == pytest.approx(6, abs=0.4) and rest.max() < 0.6

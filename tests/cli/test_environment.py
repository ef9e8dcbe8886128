import json
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support import (
    Dds,
    files_in,
    instruction_sets,
    read_png,
    refusal,
    results,
    run,
    shell,
    smooth_noise,
    solid,
    to_linear,
    unit,
    write_exr,
    write_png,
    write_radiance,
)

MODELS = ["ggx", "blinn-phong"]
FACE_NAMES = ["px", "nx", "py", "ny", "pz", "nz"]


def cube_directions(size):
    """Unit directions and solid angles, from the OpenGL specification's table of cube faces."""
    t, s = np.meshgrid(*[(np.arange(size) + 0.5) / size * 2 - 1] * 2, indexing="ij")
    m = np.ones_like(s)
    rays = np.array([(m, -t, -s), (-m, -t, s), (s, m, t), (s, -m, -t), (s, -t, m), (-s, -t, -m)])
    edges = np.linspace(-1, 1, size + 1)
    corners = np.arctan(np.outer(edges, edges) / np.sqrt(1 + np.add.outer(edges**2, edges**2)))
    return unit(np.moveaxis(rays, 1, -1)), np.broadcast_to(
        np.diff(np.diff(corners, axis=0), axis=1), (6, size, size)
    )


def panorama_directions(height):
    polar, turn = np.meshgrid(
        (np.arange(height) + 0.5) / height * np.pi,
        (np.arange(2 * height) + 0.5) / height * np.pi - np.pi,
        indexing="ij",
    )
    bands = -np.diff(np.cos(np.linspace(0, np.pi, height + 1))) * np.pi / height
    return (
        np.dstack([np.sin(polar) * np.sin(turn), np.cos(polar), np.sin(polar) * np.cos(turn)]),
        bands[:, None] + 0 * turn,
    )


def lobe(model, position, cosine):
    half = np.sqrt(np.clip((1 + cosine) / 2, 0, 1))
    shape = (
        (half**2 * (position**4 - 1) + 1) ** -2.0
        if model == "ggx"
        else half ** (2 * 1024 ** (1 - position))
    )
    return shape * np.maximum(cosine, 0)


def save_cube(faces, path="sky.exr"):
    return write_exr(path, faces.reshape(-1, faces.shape[2], 3))


def cubes(path):
    return [np.stack([face.texels() for face in level]) for level in zip(*Dds(path).faces)]


def prefiltered(*words, size=32):
    run("env", "prefilter", *words, "--size", size, "--format", "rgba32f", "-o", "out.dds")
    return [level[..., :3] for level in cubes("out.dds")]


def sharp(*words, size=32):
    return prefiltered(*words, "--model", "ggx", "--levels", 1, size=size)[0]


def energy(cube):
    return (cube * cube_directions(cube.shape[1])[1][..., None]).sum((0, 1, 2))


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "shape, size", [((200, 100), 32), ((2, 1), 64), ((9, 12), 16), ((5, 30), 1)]
)
def test_a_constant_sky_stays_constant_on_every_level(model, shape, size):
    levels = prefiltered(
        write_exr("sky.exr", solid((0.25, 3.0, 700.0), *shape)), "--model", model, size=size
    )
    assert levels[-1].shape == (6, 1, 1, 3)
    assert all(np.abs(level / [0.25, 3, 700] - 1).max() < 1e-4 for level in levels)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "where", [(4, 32, 32), (0, 20, 0), (2, 63, 40), (3, 0, 0), (5, 63, 63)], ids=str
)
def test_one_bright_texel_becomes_the_analytic_lobe(model, where):
    sky = np.zeros((6, 64, 64, 3))
    sky[where] = 1e6
    directions, solid_angles = cube_directions(64)
    cosines = 1 - np.linspace(0, 1, 200001) ** 2
    for k, level in enumerate(
        prefiltered(save_cube(sky), "--model", model, "--levels", 4, size=64)
    ):
        if model == "ggx" and k == 0:
            assert (level == sky).all()
            continue
        total = -2 * np.pi * np.trapz(lobe(model, k / 3, cosines), cosines)
        expected = (
            1e6
            * solid_angles[where]
            * lobe(model, k / 3, cube_directions(64 >> k)[0] @ directions[where])
            / total
        )
        assert (np.abs(level[..., 0] - expected) <= 0.015 * expected + 1e-6 * expected.max()).all()


@pytest.mark.parametrize("model", MODELS)
def test_a_busy_sky_is_within_a_percent_of_brute_force(rng, model):
    sky = np.exp(5 * smooth_noise(rng, 64, 384, 3)).reshape(6, 64, 64, 3)
    for _ in range(12):
        sky[rng.integers(6), rng.integers(64), rng.integers(64)] = 1e5 * rng.random(3) ** 4
    directions, solid_angles = cube_directions(64)
    for k, level in enumerate(
        prefiltered(save_cube(sky), "--model", model, "--levels", 4, size=64)
    ):
        if model == "ggx" and k == 0:
            continue
        picks = rng.integers(level[..., 0].size, size=80)
        weights = (
            lobe(
                model,
                k / 3,
                cube_directions(64 >> k)[0].reshape(-1, 3)[picks] @ directions.reshape(-1, 3).T,
            )
            * solid_angles.ravel()
        )
        truth = weights @ sky.reshape(-1, 3) / weights.sum(1, keepdims=True)
        assert np.sqrt(((level.reshape(-1, 3)[picks] / truth - 1) ** 2).mean()) < 0.01
        assert energy(level) == pytest.approx(energy(sky), rel=0.01)


@pytest.mark.parametrize("model", MODELS)
def test_interpolation_leaves_no_ripple_around_suns(rng, model):
    """Levels this large are interpolated, except at a glow's rim. Every texel is checked."""
    directions, solid_angles = cube_directions(256)
    suns = [(rng.integers(6), *rng.integers(256, size=2)) for _ in range(3)]
    sky = np.ones((6, 256, 256, 3))
    for channel, (where, brightness) in enumerate(zip(suns, (1e3, 1e5, 1e7))):
        sky[where][channel] += brightness
    levels = prefiltered(save_cube(sky), "--model", model, "--levels", 5, size=256)
    cosines = 1 - np.linspace(0, 1, 200001) ** 2
    for k in (1, 2) if model == "ggx" else (0, 1, 2):
        total = -2 * np.pi * np.trapz(lobe(model, k / 4, cosines), cosines)
        normals = cube_directions(256 >> k)[0]
        expected = 1 + sum(
            lobe(model, k / 4, normals @ directions[where])[..., None]
            * (sky[where] - 1)
            * (solid_angles[where] / total)
            for where in suns
        )
        assert np.abs(levels[k] / expected - 1).max() < 0.015, k


@pytest.mark.parametrize("width, height", [(128, 64), (129, 64), (130, 65), (131, 65)])
def test_every_octant_of_a_panorama_lands_in_its_place(width, height):
    """One outline serves a texel's mirror images, of which an odd width has fewer."""
    turn, polar = np.meshgrid(
        ((np.arange(width) + 0.5) / width * 2 - 1) * np.pi,
        (np.arange(height) + 0.5) / height * np.pi,
    )
    sky = np.dstack([np.sin(polar) * np.sin(turn), np.cos(polar), np.sin(polar) * np.cos(turn)])
    miss = np.abs(sharp(write_exr("sky.exr", sky + 1)) - cube_directions(32)[0] - 1)
    assert miss.mean() < 0.003 and miss.max() < 0.02


@pytest.mark.parametrize("height, size", [(128, 32), (50, 32), (32, 128)])
def test_a_panoramas_sun_keeps_its_energy_and_its_place(rng, height, size):
    directions, solid_angles = panorama_directions(height)
    corner = (round(height * 0.304), round(height * 0.25))
    for where in [
        (0, 5),
        (height - 1, 0),
        (1, 9),
        (height // 2, 2 * height - 1),
        corner,
        *rng.integers(height, size=(4, 2)),
    ]:
        sky = np.zeros((height, 2 * height, 3))
        sky[tuple(where)] = 1e5
        cube = sharp(write_exr("sky.exr", sky), size=size)
        assert energy(cube)[0] == pytest.approx(1e5 * solid_angles[tuple(where)], rel=0.01), where
        rays, weights = cube_directions(size)
        middle = unit((rays * (weights * cube[..., 0])[..., None]).sum((0, 1, 2)))
        assert np.linalg.norm(middle - directions[tuple(where)]) < max(1.5 / size, 1 / height)


def test_every_layout_has_one_orientation():
    faces = cube_directions(32)[0] + 1
    assert sharp(write_exr("p.exr", panorama_directions(128)[0] + 1)) == pytest.approx(
        faces, abs=0.01
    )
    px, nx, py, ny, pz, nz = faces
    blank = 0 * px
    layouts = [
        [[blank, py, blank, blank], [nx, pz, px, nz], [blank, ny, blank, blank]],
        [[blank, py, blank], [nx, pz, px], [blank, ny, blank], [blank, nz[::-1, ::-1], blank]],
        [list(faces)],
    ]
    expected = pytest.approx(faces, abs=1e-6)
    for layout in layouts:
        assert sharp(write_exr("c.exr", np.vstack([np.hstack(row) for row in layout]))) == expected
    assert sharp(shutil.copy("out.dds", "cube.dds")) == expected
    assert (
        sharp(*sorted(write_exr(f"s_{name}.exr", face) for name, face in zip(FACE_NAMES, faces)))
        == expected
    )
    assert (
        sharp(*(write_exr(f"{number}.exr", face) for number, face in enumerate(faces))) == expected
    )
    assert sharp("cube.dds", size=128) == pytest.approx(cube_directions(128)[0] + 1, abs=0.02)


@pytest.mark.parametrize(
    "pattern, words",
    [
        ("sky_{}_2k.exr", "px nx py ny pz nz"),
        ("{}/sky.exr", "posx negx posy negy posz negz"),
        ("Sky{}.exr", "PositiveX NegativeX PositiveY NegativeY PositiveZ NegativeZ"),
        ("sky_{}.exr", "x_pos x_neg y_pos y_neg z_pos z_neg"),
        ("sky-{}.exr", "x+ x- y+ y- z+ z-"),
        ("sky{}.exr", "XP XN YP YN ZP ZN"),
        ("sky_{}.exr", "2_Left+X 3_Right-X 4_Up+Y 5_Down-Y 0_Front+Z 1_Back-Z"),
        ("{}_back_alley.exr", "right left top bottom front back"),
        ("sky_{}.exr", "rt lf up dn ft bk"),
        ("sky_{}.exr", "r l u d f b"),
        ("sky_{}.exr", "east west up down north south"),
        # Conventions that only the seams tell from the plain one.
        ("sky_{}.exr", "left right up down front back"),
        ("sky_{}.exr", "right left top bottom back front"),
        ("sky_{}.exr", "ft bk up dn rt lf"),
    ],
)
def test_six_faces_are_placed_under_any_common_spelling(pattern, words):
    faces = cube_directions(32)[0] + 1
    paths = [write_exr(pattern.format(word), face) for word, face in zip(words.split(), faces)]
    assert np.abs(sharp(*paths[::-1]) - faces).max() < 1e-6


def test_faces_that_go_by_their_order_get_a_warning():
    for names, warns in (("012345", True), (FACE_NAMES, False)):
        paths = [write_exr(f"{name}.exr", solid((1, 1, 1))) for name in names]
        said = run("env", "prefilter", *paths, "--size", 4, "-o", "out.dds").stderr
        assert ("warning" in said and "+X -X +Y -Y +Z -Z" in said) == warns


def test_an_openexr_cube_map_is_the_sky_that_it_was_made_from():
    """The format's own tool puts a panorama's outermost texels on its edges."""
    turn, polar = np.meshgrid(np.linspace(-np.pi, np.pi, 256), np.linspace(0, np.pi, 128))
    sky = np.dstack([np.sin(polar) * np.sin(turn), np.cos(polar), np.sin(polar) * np.cos(turn)])
    shell("exrenvmap", "-li", "-c", "-w", 32, write_exr("panorama.exr", sky + 1), "cube.exr")
    error = np.abs(sharp("cube.exr") - cube_directions(32)[0] - 1).mean()
    assert error < 0.002


def test_a_sun_past_the_largest_half_is_clamped_and_said_to_be():
    sky = np.ones((6, 32, 32, 3))
    sky[4, 16, 16] = 3e5
    done = run(
        "env",
        "prefilter",
        save_cube(sky),
        "--model",
        "ggx",
        "--size",
        32,
        "--levels",
        3,
        "-o",
        "half.dds",
    )
    top, blurred, _ = (level[..., :3] for level in cubes("half.dds"))
    assert top.max() == 65504
    assert (
        f"level 0 reaches 3e+05 but can hold only 65504, and so loses "
        f"{100 - 100 * energy(top)[0] / energy(sky)[0]:.1f}%" in done.stderr
    )
    assert energy(blurred) == pytest.approx(energy(sky), rel=0.01) and "level 1" not in done.stderr


def test_nan_and_negative_texels_are_repaired_with_a_warning():
    sky = solid((1.0, 1.0, 1.0), 64, 32)
    sky[3, 3], sky[9, 9], sky[20, 20] = np.nan, -50, np.inf
    done = run("env", "prefilter", write_exr("sky.exr", sky), "--size", 16, "-o", "out.dds")
    assert (
        "6 samples are NaN or infinite" in done.stderr and "3 samples are negative" in done.stderr
    )
    assert all(np.isfinite(level).all() and level.min() >= 0 for level in cubes("out.dds"))


def test_rgbm_normalising_and_the_level_in_alpha(rng):
    write_radiance("sky.hdr", np.exp(8 * smooth_noise(rng, 64, 32, 3) - 4))
    plain, words = prefiltered("sky.hdr", "--levels", 3, size=16), (
        "env",
        "prefilter",
        "sky.hdr",
        "--size",
        16,
        "--levels",
        3,
    )
    run(*words, "--rgbm", "-o", "faces/m.png")
    assert len(files_in("faces")) == 18
    texels = read_png("faces/m_ny_mip1.png") / 255
    assert (
        np.abs((texels[..., :3] * texels[..., 3:] * 16) ** 2 - plain[1][3]).max()
        < 0.005 * plain[1][3].max()
    )
    (result,) = results(*words, "--normalize", "--level-in-alpha", "-o", "n.dds")
    assert result["power"] == pytest.approx([2048, 64, 2], rel=1e-4)
    for level, before, alpha in zip(cubes("n.dds"), plain, (0, 0.5, 1)):
        assert level[..., :3] * result["mean"] == pytest.approx(before, rel=0.01, abs=1e-6)
        assert (level[..., 3] == alpha).all()
    assert energy(cubes("n.dds")[0][..., :3]) == pytest.approx([4 * np.pi] * 3, rel=0.01)


def test_an_ordinary_picture_is_read_as_srgb():
    assert sharp(write_png("sky.png", solid((188, 50, 0), 16, 8)), size=2)[
        0, 0, 0
    ] == pytest.approx(to_linear(np.array([188, 50, 0]) / 255), abs=1e-6)


def test_irradiance_of_a_sky_with_a_closed_form():
    x, y, z = np.moveaxis(panorama_directions(128)[0], -1, 0)
    write_exr("sky.exr", np.dstack([1 + y, 1 + x * z, 1.0 * (y > 0)]))
    run(
        "env",
        "irradiance",
        "sky.exr",
        "--size",
        8,
        "--format",
        "rgba32f",
        "-o",
        "d.dds",
        "--sh",
        "sh.json",
    )
    x, y, z = np.moveaxis(cube_directions(8)[0], -1, 0)
    assert cubes("d.dds")[0][..., :3] == pytest.approx(
        np.stack([1 + 2 / 3 * y, 1 + x * z / 4, (1 + y) / 2], -1), abs=4e-3
    )
    stored = json.loads(Path("sh.json").read_text())
    expected = np.zeros((9, 3))
    expected[0], expected[1], expected[7, 1] = (
        np.sqrt(4 * np.pi) * np.array([1, 1, 0.5]),
        np.sqrt(4 * np.pi / 3) * np.array([1, 0, 0.75]),
        np.sqrt(4 * np.pi / 15),
    )
    assert stored["version"] == 1 and np.array(stored["radiance"]) == pytest.approx(
        expected, abs=2e-3
    )
    assert np.array(stored["irradiance"]) == pytest.approx(
        expected * np.repeat([1, 2 / 3, 1 / 4], [1, 3, 5])[:, None], abs=2e-3
    )
    run("env", "irradiance", "sky.exr", "-o", "only.json")
    assert Path("only.json").read_text() == Path("sh.json").read_text()


@pytest.mark.parametrize("model", MODELS)
def test_the_bytes_depend_on_neither_threads_nor_instruction_set(rng, model):
    write_radiance("sky.hdr", np.exp(9 * smooth_noise(rng, 100, 50, 3)))
    for threads, simd in enumerate(instruction_sets(), 1):
        run(
            "env",
            "prefilter",
            "sky.hdr",
            "--model",
            model,
            "--size",
            128,
            "--levels",
            3,
            "--format",
            "rgba32f",
            "-j",
            threads,
            "-o",
            f"{simd}.dds",
            env={"BURNISH_SIMD": simd},
        )
        assert Path(f"{simd}.dds").read_bytes() == Path("baseline.dds").read_bytes()


def test_the_split_sum_table_agrees_with_cmgens():
    if not shutil.which("cmgen"):
        pytest.skip("cmgen is not installed")
    subprocess.run(["cmgen", "-q", "-s", "32", "--ibl-dfg=dfg.txt"], check=True)
    words = Path("dfg.txt").read_text().split("{")[1].split("}")[0].replace(",", " ").split()
    theirs = np.array([int(word, 16) for word in words], "u2").view("f2").reshape(32, 32, 2)
    run("env", "lut", "--model", "ggx", "--size", 32, "-o", "t.dds")
    # The rows of cmgen 1.9 stand for the roughness (y + 1.5) / size, one on from their middles.
    difference = np.abs(Dds("t.dds").texels()[1:, :, :2] - theirs[:-1])
    assert difference.mean() < 0.002 and difference.max() < 0.02


def test_the_ambient_volume_is_the_integral_of_tri_aces_model():
    run(
        "env",
        "lut",
        "--table",
        "ambient",
        "--shading",
        "tri-ace",
        "--size",
        4,
        "--format",
        "rgba32f",
        "-o",
        "t.dds",
    )
    assert results("info", "t.dds")[0]["depth"] == 4
    volume = np.frombuffer(Path("t.dds").read_bytes()[128:], "f4").reshape(4, 4, 4, 4)[..., 0]
    light, solid_angles = (part[:200] for part in panorama_directions(400))
    middles = (np.arange(4) + 0.5) / 4
    for z, y, x in np.ndindex(4, 3, 4):
        f0, power, n_v = middles[z], 2 * 1024 ** middles[y], middles[x]
        half = unit(light + [np.sqrt(1 - n_v**2), n_v, 0])
        fresnel = f0 + (1 - f0) * (1 - (half * light).sum(-1)) ** 5
        brdf = (
            (0.0397436 * power + 0.0856832)
            * fresnel
            * half[..., 1] ** power
            / np.maximum(light[..., 1], n_v)
        )
        assert volume[z, y, x] == pytest.approx(
            (brdf * light[..., 1] * solid_angles).sum(), abs=0.005
        )
    run("unpack", "t.dds", "-o", "slices/s.exr")
    assert len(files_in("slices")) == 4


@pytest.mark.parametrize(
    "line, said",
    [
        ("prefilter square.png -o o.dds", "no layout of a sky"),
        ("prefilter sky.png sky.png -o o.dds", "one file or six faces"),
        ("prefilter" + " square.png" * 5 + " sky.png -o o.dds", "square and of one size"),
        ("prefilter sky.png --size 100 -o o.dds", "power of two, such as 64"),
        ("prefilter sky.png --size 8 --levels 5 -o o.dds", "at most 4 levels"),
        ("prefilter sky.png --rgbm --level-in-alpha -o o.dds", "both need the alpha"),
        ("prefilter sky.png --rgbm -o o.hdr", "has no alpha"),
        ("prefilter sky.png --normalize -o o.dds", "has no blue"),
        ("prefiltre", "did you mean 'env prefilter'?"),
        ("", "needs a second word"),
    ],
)
def test_refusals(line, said):
    write_png("square.png", solid(9)), write_png("sky.png", solid((9, 9, 0), 8, 4))
    assert said in refusal("env", *line.split())

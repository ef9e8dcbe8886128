"""Prefiltered skies as each engine reads them. The curves here are from the engines' shaders."""

import struct
from pathlib import Path

import numpy as np
import pytest
from support import Dds, read_png, refusal, results, run, unit, write_exr, write_json

LEVEL_FOR_ROUGHNESS = {
    "threejs": lambda r, levels: (levels - 1) * r * (2 - r),
    "filament": lambda r, levels: (levels - 1) * r * (2 - r),
    "unity-urp": lambda r, levels: 6 * r * (1.7 - 0.7 * r),
    "babylon": lambda r, levels: 0.8 * np.log2(2 ** (levels - 1) * (r * r + 0.0005)),
    "bevy": lambda r, levels: (levels - 1) * r,
}
FACES = ["+x", "-x", "+y", "-y", "+z", "-z"]


@pytest.fixture
def sky():
    """Each texel holds its own direction, with the middle at +Z and its right at +X, plus one."""
    turn, tilt = np.meshgrid(np.arange(-31.5, 32) * np.pi / 32, np.arange(0.5, 32) * np.pi / 32)
    x, z = np.sin(turn) * np.sin(tilt), np.cos(turn) * np.sin(tilt)
    return write_exr("sky.exr", 1 + np.dstack([x, np.cos(tilt), z]))


def prefilter(source, profile, *more, out="cube.dds", size=16):
    return results(
        "env", "prefilter", source, "--profile", profile, "--size", size, "-o", out, *more
    )[0]


def warnings(result):
    return {note["code"] for note in result["diagnostics"] if note["kind"] == "warning"}


def face_directions(path="cube.dds", level=0):
    """What the middle of each face shows, as a direction of the sky above."""
    middles = []
    for face in Dds(path).faces:
        half = face[level].width // 2
        middles.append(face[level].texels()[half - 1 : half + 1, half - 1 : half + 1, :3])
    return dict(zip(FACES, np.mean(middles, (1, 2)) - 1))


@pytest.mark.parametrize(
    "profile, count",
    [("threejs", 4), ("filament", 3), ("unity-urp", 7), ("babylon", 7), ("bevy", 4)],
)
def test_each_level_is_blurred_for_the_roughness_that_reads_it(sky, profile, count):
    roughness = prefilter(sky, profile, size=64)["roughness"]
    assert len(roughness) == count and roughness[0] == 0 and roughness[-1] == 1
    for level, r in enumerate(roughness):
        if 0 < r < 1:
            assert LEVEL_FOR_ROUGHNESS[profile](r, count) == pytest.approx(level, abs=1e-3)

    # A lobe shortens a direction to its mean cosine.
    cosine = np.linspace(0, 1, 20001)[1:]
    weight = cosine / ((1 + cosine) / 2 * (roughness[2] ** 4 - 1) + 1) ** 2
    length = np.linalg.norm(face_directions(level=2)["+y"])
    assert length == pytest.approx(np.average(cosine, weights=weight), abs=0.01)


@pytest.mark.parametrize(
    "profile, middle, right",
    [("babylon", "+z", "+x"), ("threejs", "-x", "+z"), ("filament", "+z", "-x")],
)
@pytest.mark.parametrize("command", ["prefilter", "irradiance"])
def test_a_panorama_lies_where_the_engine_would_put_it(sky, command, profile, middle, right):
    run("env", command, sky, "--profile", profile, "--size", 8, "-o", "cube.dds")
    shown = face_directions()
    wanted = np.array([[0, 0, 1], [1, 0, 0], [0, 1, 0]])
    assert unit(np.array([shown[middle], shown[right], shown["+y"]])) == pytest.approx(
        wanted, abs=0.02
    )


def test_a_cube_is_not_turned_again(sky):
    prefilter(sky, "threejs", out="once.dds")
    prefilter("once.dds", "threejs")
    assert face_directions()["-x"] == pytest.approx([0, 0, 1], abs=0.03)


def test_a_preview_turns_a_panorama_as_prefiltering_does(sky):
    write_json("m.material.json", {"maps": {"albedo": 0.9, "metallic": 1, "roughness": 0.3}})
    prefilter(sky, "threejs", size=32)
    pictures = []
    for source in (sky, "cube.dds"):
        flags = ["--profile", "threejs", "--environment", source, "--size", 64]
        run("preview", "m.material.json", *flags, "-o", "p.png")
        pictures.append(read_png("p.png"))
    assert np.abs(pictures[0] - pictures[1]).mean() < 0.5


def test_filaments_file_is_ktx_1_with_the_diffuse_light_in_it(sky):
    assert "engine-container" in warnings(prefilter(sky, "filament"))
    assert not warnings(prefilter(sky, "filament", out="cube.ktx"))
    data = Path("cube.ktx").read_bytes()
    assert data[:12] == b"\xabKTX 11\xbb\r\n\x1a\n"
    *header, keys_size, pair_size = struct.unpack_from("<14I", data, 12)
    assert header == [0x04030201, 0x140B, 2, 0x1908, 0x881A, 0x1908, 16, 16, 0, 0, 6, 2]
    key, value, _ = data[68 : 68 + pair_size].split(b"\0")
    wanted = np.zeros((9, 3))  # 1 + d lights a diffuse surface with 1 + 2n/3
    wanted[0], wanted[1, 1], wanted[2, 2], wanted[3, 0] = 1, 2 / 3, 2 / 3, -2 / 3
    assert key == b"sh" and list(map(float, value.split())) == pytest.approx(wanted.flat, abs=0.01)
    levels = zip(*Dds("cube.dds").faces)
    assert keys_size % 4 == 0 and data[64 + keys_size :] == b"".join(
        struct.pack("<I", len(faces[0].data)) + b"".join(face.data for face in faces)
        for faces in levels
    )


def test_threejs_gets_a_module_in_which_the_name_stays_text(sky):
    outputs = prefilter(sky, "threejs", out="it's #1.ktx2")["outputs"]
    assert [file["path"] for file in outputs] == ["it's #1.ktx2", "it's #1.ktx2.js"]
    assert "'./it%27s%20%231.ktx2'" in Path("it's #1.ktx2.js").read_text()


def test_a_sky_that_the_engine_would_misread_is_refused_or_warned_of(sky):
    assert warnings(prefilter(sky, "unity-urp")) == {"too-few-levels"}
    assert warnings(prefilter(sky, "babylon", "--format", "bc6h")) == {"engine-format"}
    command = ["env", "prefilter", sky, "--size", 16]
    assert "all 5 levels" in refusal(*command, "--profile", "babylon", "--levels", 3, "-o", "c.dds")
    assert "rgba16f" in refusal(*command, "--rgbm", "-o", "c.ktx")

"""Colour maps go through their profile, and data maps do not."""

import struct
import zlib
from pathlib import Path

import numpy as np
import pytest

from image_files import ACES_CG, P3, SRGB, SRGB_CURVE, add_png_chunks, icc_curve, icc_profile
from image_files import light, matrix_profile, samples, set_exr_attribute, table_profile
from image_files import ADOBE_RGB, to_srgb_primaries, write_psd, write_tagged
from support import Dds, instruction_sets, run, solid, to_linear, write_exr, write_json
from support import write_png, write_radiance

CONTAINERS = ["a.png", "a.jpg", "a.tif", "a.psd", "a.bmp"]


def converted(linear, space=P3):
    return pytest.approx(np.clip(to_srgb_primaries(linear, space), 0, 1), abs=5e-4)


def packing(path, *words, **options):
    """What is printed, and the texture."""
    words = ("--as", "color", "--format", "rgba32f", "-o", "t.dds", *words)
    done = run("pack", path, *words, **options)
    return done.stderr + done.stdout, Path("t.dds").read_bytes()


@pytest.mark.parametrize("name", CONTAINERS)
def test_a_profile_is_its_curves_and_primaries_and_not_its_name(rng, name):
    """It is long enough for a JPEG to hold it in two pieces."""
    profile = matrix_profile(P3, 1.8, name="sRGB, it says", padding=70_000)
    image = rng.integers(256, size=(9, 7, 3))
    stored = samples(write_tagged(name, image, profile))[..., :3]
    assert np.abs(stored - image).max() <= 4 * name.endswith("jpg")
    assert light(name)[..., :3] == converted((stored / 255) ** 1.8)


def test_deep_samples_look_up_tables_and_grey(rng):
    image = rng.integers(65536, size=(9, 7, 3))
    profile = (b"iCCP", b"p\0\0" + zlib.compress(matrix_profile(ACES_CG, SRGB_CURVE)))
    add_png_chunks(write_png("deep.png", image, 16), profile)
    assert light("deep.png")[..., :3] == converted(to_linear(image / 65535), ACES_CG)
    image >>= 8
    write_tagged("tables.png", image, table_profile(ADOBE_RGB, 2.2))
    assert light("tables.png")[..., :3] == converted((image / 255) ** 2.2, ADOBE_RGB)
    write_tagged("grey.png", image[..., :1], icc_profile({b"kTRC": icc_curve(1.8)}, b"GRAY"))
    assert light("grey.png")[..., 1] == pytest.approx((image[..., 0] / 255) ** 1.8, abs=1e-4)


def test_float_samples_are_linear_and_take_only_the_primaries(rng):
    image = 2 + rng.random((4, 5, 3))
    write_psd("a.psd", image, 32, resources={1039: matrix_profile(ACES_CG, 2.2)})
    write_exr("a.exr", image)
    set_exr_attribute("a.exr", "chromaticities", "chromaticities", struct.pack("<8f", *ACES_CG))
    held = write_radiance("a.hdr", image)
    line = "\nPRIMARIES=" + " ".join(map(str, ACES_CG)) + "\n\n"
    Path("a.hdr").write_bytes(Path("a.hdr").read_bytes().replace(b"\n\n", line.encode(), 1))
    for name, linear in (("a.psd", image), ("a.exr", image), ("a.hdr", held)):
        assert light(name)[..., :3] == pytest.approx(to_srgb_primaries(linear, ACES_CG), rel=1e-3)


def test_an_openexr_in_xyz_is_not_adapted():
    write_exr("a.exr", solid((0.9505, 1, 1.089)))  # D65
    xyz = struct.pack("<8f", 1, 0, 0, 1, 0, 0, 1 / 3, 1 / 3)
    set_exr_attribute("a.exr", "chromaticities", "chromaticities", xyz)
    assert light("a.exr") == pytest.approx(1, abs=1e-3)


def chromaticities(space):
    return b"cHRM", struct.pack(">8I", *(round(1e5 * value) for value in space[6:] + space[:6]))


def test_a_pngs_other_ways_to_state_its_colours(rng):
    image, gamma = rng.integers(256, size=(4, 5, 3)), (b"gAMA", struct.pack(">I", 50000))

    def read_with(*chunks):
        return light(add_png_chunks(write_png("a.png", image), *chunks))[..., :3]

    plain = to_linear(image / 255)
    assert read_with(chromaticities(P3), gamma) == converted((image / 255) ** 2)
    assert read_with(chromaticities(P3)) == converted(plain)
    assert read_with(gamma, (b"cICP", bytes([12, 13, 0, 1]))) == converted(plain)
    assert read_with(chromaticities(P3), (b"sRGB", b"\0")) == pytest.approx(plain, abs=1e-5)
    assert read_with(chromaticities(SRGB), gamma) == pytest.approx(plain, abs=1e-5)


@pytest.mark.parametrize(
    "curve", [SRGB_CURVE, *(to_linear(np.linspace(0, 1, n)) for n in (26, 1024))]
)
def test_srgb_under_any_name_changes_no_byte(rng, curve):
    image = rng.integers(256, size=(8, 8, 3))
    plain = packing(write_png("a.png", image))
    assert packing(write_tagged("a.png", image, matrix_profile(SRGB, curve, "Wide"))) == plain


def test_one_file_as_colour_and_as_data():
    write_tagged("a.png", solid((180, 120, 70)), matrix_profile(P3, 1.8))
    write_json("m.json", {"maps": {"albedo": "a.png", "occlusion": "a.png:g"}})
    textures = [{"suffix": "t", "channels": ["basecolor", "occlusion"], "format": "rgba32f"}]
    run("cook", "m.json", "--profile", write_json("p.json", {"textures": textures}), "-o", "out")
    texel = Dds("out/m_t.dds").texels()[0, 0]
    assert texel[:3] == converted((np.array([180, 120, 70]) / 255) ** 1.8)
    assert texel[3] == pytest.approx(120 / 255)


def test_conversion_and_clipping_are_noted():
    profile = matrix_profile(P3, 2.2, "Display")
    said, _ = packing(write_tagged("a.png", solid((180, 120, 70)), profile))
    assert "converted to sRGB from its colour profile (Display)" in said and "gamut" not in said
    half = np.hstack([solid((0, 255, 0)), solid((255, 255, 255))])
    assert "50% of the texels" in packing(write_tagged("a.png", half, profile))[0]


@pytest.mark.parametrize("name", CONTAINERS)
def test_an_unusable_profile_gets_a_warning_and_changes_nothing(name):
    image, whole = solid((180, 120, 70)), matrix_profile(P3, 2.2)
    plain = packing(write_tagged(name, image, b""))[1]
    for profile in (whole[:300], b"junk" * 50, whole.replace(b"RGB ", b"CMYK")):
        said, texture = packing(write_tagged(name, image, profile))
        assert "profile cannot be used" in said and texture == plain
    assert run("pack", name, "--as", "data", "-o", "t.dds").stderr == ""


@pytest.mark.parametrize("make", [matrix_profile, table_profile])
def test_the_bytes_are_the_same_on_any_threads_and_instruction_set(rng, make):
    write_tagged("a.png", rng.integers(256, size=(70, 45, 3)), make(P3, 2.2))
    ways = enumerate(instruction_sets() + ["baseline"], 1)
    assert len({packing("a.png", f"-j{n}", env={"BURNISH_SIMD": s})[1] for n, s in ways}) == 1


def test_a_sky_is_converted():
    write_tagged("a.png", solid((180, 120, 70), 16, 8), matrix_profile(P3, 1.8))
    run("env", "prefilter", "a.png", "--size", 4, "--format", "rgba32f", "-o", "t.dds")
    assert Dds("t.dds").texels()[0, 0, :3] == converted((np.array([180, 120, 70]) / 255) ** 1.8)

import struct
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support import (
    Dds,
    bumpy_normals,
    degrees_between,
    normals_of,
    packed,
    read_png,
    refusal,
    results,
    run,
    smooth_noise,
    solid,
    to_linear,
    write_png,
    write_radiance,
)

QUALITIES = ["fast", "default", "best"]


def rms(difference):
    return np.sqrt((difference**2).mean())


@pytest.mark.parametrize("size", [(1, 1), (2, 2), (3, 5), (4, 4), (1, 33), (65, 4), (130, 67)])
@pytest.mark.parametrize("pixel_format", ["bc1", "bc3", "rgba8"])
def test_any_size_gets_a_full_chain(rng, size, pixel_format):
    image = np.rint(100 + 30 * smooth_noise(rng, *size, 3))
    write_png("in.png", image)
    done = run("pack", "in.png", "--as", "color", "--format", pixel_format, "-o", "t.dds")
    dds = Dds("t.dds")
    assert (dds.width, dds.height, len(dds.levels)) == (*size, max(size).bit_length())
    assert np.abs(dds.texels()[..., :3] * 255 - image).max() < 16
    refused = pixel_format != "rgba8" and (size[0] % 4 or size[1] % 4)
    assert ("Direct3D refuses" in done.stderr) == bool(refused)


@pytest.mark.parametrize("quality", QUALITIES)
@pytest.mark.parametrize("pixel_format", ["bc1", "bc3"])
@pytest.mark.parametrize("role", ["color", "normal", "data"])
def test_opaque_stays_opaque(rng, role, pixel_format, quality):
    image = rng.integers(256, size=(36, 70, 3)) * rng.integers(2, size=(36, 70, 1))  # black tempts
    write_png("in.png", image)
    levels = packed(
        "pack", "in.png", "--as", role, "--quality", quality, "--filter", "kaiser", to=pixel_format
    )
    assert all((level[..., 3] == 1).all() for level in levels)


@pytest.mark.parametrize("pixel_format", ["bc1", "bc3", "rgba8", "rgba16", "rgba16f", "rgba32f"])
@pytest.mark.parametrize("header", ["plain", "dx10"])
def test_channels_are_never_swapped(pixel_format, header):
    write_png("in.png", solid((255, 130, 33, 77)))
    top = packed("pack", "in.png", "--as", "data", "--header", header, to=pixel_format)[0]
    assert top[0, 0] * 255 == pytest.approx(
        [255, 130, 33, 255 if pixel_format == "bc1" else 77], abs=1
    )


@pytest.mark.parametrize("pixel_format", ["bc1", "bc3", "rgba8"])
def test_pillow_opens_plain_files(pixel_format):
    write_png("in.png", solid((255, 130, 33)))
    run("pack", "in.png", "--as", "color", "--format", pixel_format, "-o", "t.dds")
    assert Image.open("t.dds").getpixel((0, 0)) == pytest.approx((255, 130, 33, 255), abs=1)


@pytest.mark.parametrize(
    "role, pixel_format, dxgi",
    [
        ("color", "bc1", 72),
        ("color", "bc3", 78),
        ("color", "rgba8", 29),
        ("normal", "bc3", 77),
        ("data", "bc1", 71),
        ("hdr", "rgba16f", 10),
    ],
)
def test_dx10_headers_mark_only_colour_as_srgb(role, pixel_format, dxgi):
    write_png("in.png", solid((100, 150, 200)))
    run("pack", "in.png", "--as", role, "--format", pixel_format, "--header", "dx10", "-o", "t.dds")
    assert Dds("t.dds").dxgi == dxgi
    assert results("info", "t.dds")[0]["srgb"] == (role == "color")


def test_blocks_that_bc1_can_hold_come_back_exactly(rng):
    codes = rng.integers([32, 64, 32], size=(8, 8, 2, 3))
    ends = np.where([0, 1, 0], codes << 2 | codes >> 4, codes << 3 | codes >> 2)
    picks = rng.integers(2, size=(32, 32))
    image = ends[np.arange(32)[:, None] // 4, np.arange(32) // 4, picks]
    write_png("in.png", image)
    for quality in QUALITIES:
        top = packed("pack", "in.png", "--as", "data", "--quality", quality, to="bc1")[0]
        assert np.abs(top[..., :3] * 255 - image).max() <= 1.01  # Pillow truncates interpolants


def test_every_solid_grey_is_within_two_codes():
    image = np.repeat(np.repeat(np.arange(256).reshape(16, 16, 1), 4, 0), 4, 1)
    write_png("in.png", image)
    assert (
        np.abs(packed("pack", "in.png", "--as", "color", to="bc3")[0][..., :3] * 255 - image).max()
        <= 2.01
    )
    assert (
        packed("pack", "in.png", "--as", "data", to="bc4")[0] * 255
    ).round().tolist() == image.tolist()


def test_more_effort_never_costs_quality(rng):
    image = np.rint(255 * smooth_noise(rng, 96, 96, 4, cell=12))
    write_png("in.png", image)
    errors = [
        rms(
            packed("pack", "in.png", "--as", "data", "--quality", quality, to="bc3")[0] * 255
            - image
        )
        for quality in QUALITIES
    ]
    assert errors[0] > errors[1] >= errors[2]


def test_normals_are_encoded_for_the_least_angle(rng):
    normals = bumpy_normals(rng, 96, 96, slope=0.3)
    write_png("n.png", normals)

    def error(role):
        top = packed("pack", "n.png", "--as", role, to="bc3")[0]
        return rms(degrees_between(normals_of(top), normals_of(normals / 255)))

    assert error("normal") < 0.99 * error("data")


def test_normals_of_any_direction_and_length_come_back(rng):
    vectors = rng.normal(size=(16, 16, 3)) * [1, 1, 2]
    vectors *= rng.uniform(0.4, 1, (16, 16, 1)) / np.linalg.norm(vectors, axis=-1, keepdims=True)
    vectors = np.repeat(np.repeat(vectors, 4, 0), 4, 1)
    write_png("n.png", (vectors + 1) / 2 * 65535, 16)
    top = packed("pack", "n.png", "--as", "normal", to="bc3")[0]
    assert degrees_between(normals_of(top), vectors).max() < 1.5


def test_alpha_keeps_clear_and_opaque_exactly(rng):
    alpha = np.clip(rng.integers(-200, 455, size=(32, 32, 1)), 0, 255)
    write_png("in.png", np.dstack([solid((9, 9, 9), 32), alpha]))
    got = packed("pack", "in.png", "--as", "color", to="bc3")[0][..., 3:]
    assert (got[alpha == 0] == 0).all() and (got[alpha == 255] == 1).all()


@pytest.mark.parametrize("quality", QUALITIES)
def test_one_bit_alpha_cuts_at_a_half_and_ignores_clear_colour(rng, quality):
    alpha = rng.integers(256, size=(20, 20, 1))
    alpha[:4, :4] = 0
    write_png("in.png", np.dstack([np.where(alpha < 128, [255, 0, 255], [40, 160, 90]), alpha]))
    top = packed(
        "pack", "in.png", "--as", "color", "--one-bit-alpha", "--quality", quality, to="bc1"
    )[0]
    assert (top[..., 3:] == (alpha >= 128)).all()
    assert np.abs(top[top[..., 3] == 1][:, :3] * 255 - [40, 160, 90]).max() <= 3


def test_losses_are_announced():
    write_png("in.png", solid((1, 2, 3, 100)))
    write_radiance("sun.hdr", solid((1e5, 1.0, 1.0), 4))
    assert (
        "alpha is left out"
        in run("pack", "in.png", "--as", "color", "--format", "bc1", "-o", "t.dds").stderr
    )
    assert (
        "blue: bc5 has no such channel"
        in run("pack", "in.png", "--as", "data", "--format", "bc5", "-o", "t.dds").stdout
    )
    assert "above 65504 are clamped" in run("pack", "sun.hdr", "--as", "hdr", "-o", "t.dds").stderr
    assert Dds("t.dds").texels()[0, 0, 0] == 65504
    assert "clipped" in run("unpack", "t.dds", "-o", "t.png").stderr


def test_channels_are_assembled_from_maps_of_any_size(rng):
    first, second = rng.integers(256, size=(8, 8, 3)), rng.integers(256, size=(8, 8, 1))
    write_png("a.png", first), write_png("b.png", second), write_png("small.png", solid(51, 2))
    top = packed("pack", "-r", "a.png:b", "-g", "b.png", "-b", 0.4, "-a", "small.png", to="rgba8")[
        0
    ]
    assert (top * 255).round().tolist() == np.dstack(
        [first[..., 2], second, solid((102, 51))]
    ).tolist()
    top = packed("pack", "a.png:bgr", "--as", "data", "-g", 0, to="rgba8")[0]
    assert (top * 255).round()[..., :3].tolist() == (first[..., ::-1] * [1, 0, 1]).tolist()


def test_separate_alpha_does_not_weigh_colour():
    write_png("in.png", np.array([[[255, 0, 0, 255], [0, 0, 255, 0]]]))
    assert packed("pack", "in.png", "--as", "color")[1][0, 0] == pytest.approx(
        [1, 0, 0, 0.5], abs=1e-4
    )
    assert packed("pack", "in.png", "--as", "color", "--separate-alpha")[1][0, 0] == pytest.approx(
        [0.5, 0, 0.5, 0.5]
    )


@pytest.mark.parametrize("bits, pixel_format", [(8, "rgba8"), (16, "rgba16")])
@pytest.mark.parametrize("role", ["color", "data"])
def test_uncompressed_formats_round_trip_every_value(role, bits, pixel_format):
    ramp = np.arange(2**bits).reshape(2 ** (bits // 2), -1)
    image = np.dstack([ramp, ramp.T, ramp[::-1], ramp[:, ::-1]])
    write_png("in.png", image, bits)
    run("pack", "in.png", "--as", role, "--format", pixel_format, "-o", "t.dds")
    run("unpack", "t.dds", "--level", 0, "-o", "out.png")
    assert (read_png("out.png") == image).all()


def test_float_colour_is_linear_and_unpacks_to_srgb(rng):
    image = rng.integers(256, size=(8, 8, 3))
    write_png("in.png", image)
    assert packed("pack", "in.png", "--as", "color")[0][..., :3] == pytest.approx(
        to_linear(image / 255), abs=1e-6
    )
    run("unpack", "packed.dds", "--as", "color", "--levels", 1, "-o", "out.tga")
    assert (np.asarray(Image.open("out.tga"))[..., :3] == image).all()


def test_unpack_computes_the_z_that_bc5_lacks():
    write_png("n.png", solid((204, 128, 230)))
    run("pack", "n.png", "--as", "normal", "--format", "bc5", "-o", "t.dds")
    run("unpack", "t.dds", "--as", "normal", "--level", 1, "-o", "out.png")
    assert read_png("out.png")[0, 0] == pytest.approx([204, 128, 230, 255], abs=1)


def dds_file(
    width=4,
    height=4,
    levels=1,
    flags=4,
    code=b"DXT1",
    bits=0,
    masks=(0,) * 4,
    caps2=0,
    data=bytes(8),
):
    header = struct.pack(
        "<4s7I44x2I4s7I12x",
        b"DDS ",
        124,
        0x1007,
        height,
        width,
        0,
        0,
        levels,
        32,
        flags,
        code,
        bits,
        *masks,
        0x1000,
        caps2
    )
    Path("t.dds").write_bytes(header + data)
    return "t.dds"


@pytest.mark.parametrize(
    "flags, bits, masks, data, expected",
    [
        (0x41, 32, (0xFF0000, 0xFF00, 0xFF, 0xFF000000), bytes([1, 2, 3, 4]), [3, 2, 1, 4]),
        (0x40, 24, (0xFF0000, 0xFF00, 0xFF, 0), bytes([1, 2, 3]), [3, 2, 1, 255]),
        (0x40, 16, (0xF800, 0x7E0, 0x1F, 0), bytes([0x1F, 0x04]), [0, 130, 255, 255]),
        (0x20000, 8, (0xFF, 0, 0, 0), bytes([9]), [9, 9, 9, 255]),
    ],
)
def test_other_tools_uncompressed_layouts_are_read(flags, bits, masks, data, expected):
    run("unpack", dds_file(2, 1, 0, flags, bytes(4), bits, masks, data=data * 2), "-o", "out.png")
    assert read_png("out.png").tolist() == [[expected] * 2]


@pytest.mark.parametrize(
    "fields, said",
    [
        ({"data": bytes(7)}, "truncated"),
        ({"width": 20000, "height": 20000}, "truncated"),
        ({"width": 2**31}, "32,768 texels a side"),
        ({"width": 0}, "no texels"),
        ({"levels": 4}, "too many"),
        ({"code": b"ETC1"}, "format 'ETC1'"),
        ({"caps2": 0x600}, "missing faces"),
    ],
)
def test_bad_dds_files_are_refused(fields, said):
    assert said in refusal("info", dds_file(**fields))
    assert said in refusal("unpack", "t.dds", "-o", "out.png")


def test_info_gives_the_facts(rng):
    write_png("in.png", rng.integers(65536, size=(12, 20, 4)), 16)
    run("pack", "in.png", "--as", "color", "-o", "t.dds")
    texture, missing, image = results("info", "t.dds", "none.dds", "in.png", status=2)
    assert [texture[key] for key in ("format", "width", "height", "levels")] == ["bc3", 20, 12, 5]
    assert texture["texel_bytes"] == Path("t.dds").stat().st_size - 128
    assert not missing["ok"]
    assert [image[key] for key in ("format", "channels", "opaque")] == ["16-bit", 4, False]

"""DDS files that other tools write, built here after Microsoft's "Programming Guide for DDS"."""

import struct
from pathlib import Path

import numpy as np
import pytest

from support import bumpy_normals, packed, read_png, refusal, run, shell, write_png

ALPHA, ALPHA_ONLY, CODE, PALETTE, RGB, YUV = 0x1, 0x2, 0x4, 0x20, 0x40, 0x200
LUMINANCE, SIGNED, NORMAL = 0x20000, 0x80000, 0x80000000


def write_dds(data, size=(1, 1), flags=CODE, code=b"", bits=0, masks=(), **more):
    """`more` may hold dxgi, pitch, levels and reserved."""
    pitch, dxgi = more.get("pitch", 0), more.get("dxgi")
    header = b"DDS " + struct.pack(
        "<7I44s2I4s5I20x",
        *(124, 0x1007 | 8 * bool(pitch), size[1], size[0], pitch, 0, more.get("levels", 0)),
        *(more.get("reserved", b""), 32, flags, b"DX10" if dxgi else code, bits),
        *(*masks, 0, 0, 0, 0)[:4],
    )
    if dxgi:
        header += struct.pack("<5I", dxgi, 3, 0, 1, 0)
    Path("t.dds").write_bytes(header + data)
    return "t.dds"


def as_map(path):
    return packed("pack", path, "--as", "data", "--levels", 1)[0]


def number(code):
    return struct.pack("<I", code)


LAYOUTS = {
    "R16": ({"dxgi": 56}, "<H", [30001], [30001 / 65535] * 3 + [1]),
    "RG16": ({"dxgi": 35}, "<2H", [1, 65534], [1 / 65535, 65534 / 65535, 0, 1]),
    "RGB10A2": ({"dxgi": 24}, "<I", [1 | 512 << 10 | 2 << 30], [1 / 1023, 512 / 1023, 0, 2 / 3]),
    "BGRA typeless": ({"dxgi": 90}, "4B", [51, 0, 255, 102], [1, 0, 0.2, 0.4]),
    "RG8 signed": ({"dxgi": 51}, "2b", [-128, 127], [0, 1, 0, 1]),
    "RG16 signed": ({"dxgi": 37}, "<2h", [-32767, 0], [0, 0.5, 0, 1]),
    "R16 float": ({"dxgi": 54}, "<e", [2.5], [2.5, 2.5, 2.5, 1]),
    "R32 float": ({"dxgi": 41}, "<f", [3.1], [3.1, 3.1, 3.1, 1]),
    "RGB32 float": ({"dxgi": 6}, "<3f", [0.1, 20, 3], [0.1, 20, 3, 1]),
    "RG11B10": ({"dxgi": 26}, "<I", [0x3E0 | 0x400 << 11 | 0x1C8 << 22], [1.5, 2, 0.625, 1]),
    "RGB9E5": ({"dxgi": 67}, "<I", [256 | 3 << 9 | 511 << 18 | 17 << 27], [2, 3 / 128, 511 / 128]),
    "G16R16F": ({"code": number(112)}, "<2e", [0.25, 4], [0.25, 4, 0, 1]),
    "R32F": ({"code": number(114)}, "<f", [7], [7, 7, 7, 1]),
    "L16": ({"flags": LUMINANCE, "bits": 16, "masks": [0xFFFF]}, "<H", [3], [3 / 65535] * 3 + [1]),
    "L8, wide masks": ({"flags": LUMINANCE, "bits": 8, "masks": [255 << 24]}, "B", [51], [0.2] * 3),
    "A4L4": (
        {"flags": LUMINANCE | ALPHA, "bits": 8, "masks": [0xF, 0, 0, 0xF0]},
        *("B", [0x63], [0.2, 0.2, 0.2, 0.4]),
    ),
    "A8L8, counted as 8": (
        {"flags": LUMINANCE | ALPHA, "bits": 8, "masks": [0xFF, 0, 0, 0xFF00]},
        *("2B", [51, 102], [0.2, 0.2, 0.2, 0.4]),
    ),
    "A8": ({"flags": ALPHA_ONLY, "bits": 8, "masks": [0, 0, 0, 255]}, "B", [51], [0, 0, 0, 0.2]),
    "X8B8G8R8": (
        {"flags": RGB, "bits": 32, "masks": [0xFF, 0xFF00, 0xFF0000, 0xFF000000]},
        *("4B", [51, 102, 255, 0], [0.2, 0.4, 1, 1]),
    ),
    "R3G3B2": ({"flags": RGB, "bits": 8, "masks": [0xE0, 0x1C, 3]}, "B", [0xE1], [1, 0, 1 / 3, 1]),
    "V8U8": ({"flags": SIGNED, "bits": 16, "masks": [0xFF, 0xFF00]}, "2b", [127, -127], [1, 0, 0]),
    "P8": ({"flags": PALETTE, "bits": 8}, "4x4B1016xB", [51, 0, 255, 102, 1], [0.2, 0, 1, 0.4]),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_uncompressed_layouts_keep_their_values(name):
    header, layout, values, wanted = LAYOUTS[name]
    path = write_dds(struct.pack(layout, *values), **header)
    if "float" in name or name[-1] == "F" or name in ("RG11B10", "RGB9E5"):
        got = packed("pack", path, "--as", "hdr", "--levels", 1)[0]
    else:
        got = as_map(path)
    assert list(got[0, 0, : len(wanted)]) == pytest.approx(wanted, abs=1e-5)


@pytest.mark.parametrize(
    "width, alignment, pitch",
    [(5, 1, 15), (5, 1, 16), (5, 1, 60), (5, 4, 16), (5, 4, 0), (4, 4, 12), (5, 64, 64)],
)
def test_rows_are_found_whether_padded_or_not_and_whatever_the_pitch(rng, width, alignment, pitch):
    levels = [rng.integers(256, size=(4 >> k, width >> k, 3), dtype=np.uint8) for k in range(3)]
    rows = [row[:, ::-1].tobytes() for level in levels for row in level]
    data = b"".join(row + bytes(-len(row) % alignment) for row in rows)
    write_dds(data, (width, 4), RGB, bits=24, masks=[0xFF0000, 0xFF00, 0xFF], pitch=pitch, levels=3)
    run("unpack", "t.dds", "-o", "out.png")
    for level, name in zip(levels, ("out.png", "out_mip1.png", "out_mip2.png")):
        assert np.array_equal(read_png(name)[..., :3], level)


def test_a_padded_file_that_is_cut_short_is_refused():
    write_dds(bytes(63), (5, 4), RGB, bits=24, masks=[0xFF0000, 0xFF00, 0xFF], pitch=16)
    assert "truncated" in refusal("info", "t.dds")


def test_nvidias_swizzled_normal_maps_open_as_in_its_own_decoder(rng):
    write_png("in.png", bumpy_normals(rng, 16, 16))
    shell("nvcompress", "-nocuda", "-normal", "-bc3n", "in.png", "t.dds")
    shell("nvdecompress", "t.dds")
    shell("convert", "t.tga", "PNG24:theirs.png")
    assert np.abs(255 * as_map("t.dds")[..., :3] - read_png("theirs.png")).max() <= 2


@pytest.mark.parametrize(
    "header, wanted",
    [
        ({"code": b"DXT5"}, [255, 130, 0, 200]),
        ({"code": b"RXGB", "flags": CODE | NORMAL}, [200, 130, 0, 255]),
        ({"code": b"DXT5", "bits": int.from_bytes(b"RGxB", "little")}, [255, 130, 200, 255]),
        ({"code": b"DXT5", "bits": int.from_bytes(b"xGxR", "little")}, [200, 130, 232, 255]),
    ],
)
def test_a_channel_that_was_moved_to_alpha_goes_back(header, wanted):
    write_dds(struct.pack("<B7xH6x", 200, 31 << 11 | 32 << 5), (4, 4), **header)
    assert list(np.rint(255 * as_map("t.dds")[1, 2])) == wanted


def test_signed_blocks_are_read_as_unsigned_maps_hold_them():
    indices = sum(i % 8 << 3 * i for i in range(16)).to_bytes(6, "little")
    write_dds(struct.pack("2b6s2b6s", 100, -128, indices, -20, 60, indices), (4, 4), code=b"BC5S")
    red = np.interp([0, 7, 1, 2, 3, 4, 5, 6], [0, 7], [100 / 127, -1])
    green = [*np.interp([0, 5, 1, 2, 3, 4], [0, 5], [-20 / 127, 60 / 127]), -1, 1]
    got = as_map("t.dds")[:2, :, :2].reshape(8, 2)
    assert np.abs(got - (np.transpose([red, green]) + 1) / 2).max() <= 0.501 / 255


@pytest.mark.parametrize(
    "header, cause",
    [
        ({"dxgi": 96}, "signed BC6H"),
        ({"dxgi": 57}, "whole numbers"),
        ({"dxgi": 103}, "YUV"),
        ({"code": b"UYVY"}, "'UYVY'"),
        ({"flags": YUV, "bits": 16}, "YUV"),
        ({"flags": RGB, "bits": 16, "masks": [0x5000, 0xF0, 0xF]}, "0x5000 is no channel"),
        ({"flags": RGB, "bits": 16}, "no channels"),
        ({"code": b"DXT5", "reserved": b"GIMP-DDS\1\0\3\0YCG1"}, "YCoCg"),
    ],
)
def test_a_refusal_names_its_cause(header, cause):
    assert cause in refusal("info", write_dds(bytes(64), (4, 4), **header))

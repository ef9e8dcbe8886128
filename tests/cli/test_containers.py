"""KTX2 against its specification, and other tools' DDS files."""

import struct
import subprocess
from pathlib import Path

import numpy as np
import pytest

from support import Dds, files_in, read_png, refusal, results, run, shell, smooth_noise
from support import write_exr, write_material, write_png

# The format's number in Vulkan, its colour model, and the bytes in a block.
FORMATS = {
    ("color", "bc1"): (134, 128, 8),
    ("color", "bc3"): (138, 130, 16),
    ("data", "bc4"): (139, 131, 8),
    ("normal", "bc5"): (141, 132, 16),
    ("hdr", "bc6h"): (143, 133, 16),
    ("color", "bc7"): (146, 134, 16),
    ("data", "bc7"): (145, 134, 16),
    ("color", "rgba8"): (43, 1, 4),
    ("data", "rgba16"): (91, 1, 8),
    ("hdr", "rgba16f"): (97, 1, 8),
    ("hdr", "rgba32f"): (109, 1, 16),
}


def read_ktx2(path):
    """The header's first nine numbers, the descriptor, and each level's offset and bytes."""
    data = Path(path).read_bytes()
    assert data[:12] == b"\xabKTX 20\xbb\r\n\x1a\n"
    *header, at, size = struct.unpack_from("<11I", data, 12)
    levels = []
    for k in range(header[7]):
        offset, length, inflated = struct.unpack_from("<3Q", data, 80 + 24 * k)
        level = data[offset : offset + length]
        if header[8] == 2:
            level = subprocess.run(["zstd", "-d"], input=level, capture_output=True).stdout
        assert len(level) == inflated
        levels.append((offset, level))
    return header, data[at : at + size], levels


@pytest.mark.parametrize("zstd", [[], ["--zstd"]])
@pytest.mark.parametrize("role, name", FORMATS)
def test_ktx2_holds_what_dds_does(rng, role, name, zstd):
    words = ("pack", write_png("in.png", 255 * smooth_noise(rng, 20, 12, 4)), "--as", role)
    run(*words, "--format", name, "-o", "t.dds")
    run(*words, "--format", name, "-o", "t.ktx2", *zstd)
    header, descriptor, levels = read_ktx2("t.ktx2")
    vulkan, model, block = FORMATS[role, name]
    assert [header[0], *header[2:]] == [vulkan, 20, 12, 0, 0, 1, 5, 2 * len(zstd)]
    assert [descriptor[i] for i in (0, 12, 14, 20)] == [
        len(descriptor),
        model,
        1 + (role == "color"),
        block,
    ]
    assert [level for _, level in levels] == [level.data for level in Dds("t.dds").levels]
    offsets = [offset for offset, _ in levels]
    assert offsets == sorted(offsets, reverse=True) and (
        zstd or not np.any(np.array(offsets) % block)
    )
    for container in ("dds", "ktx2"):
        run("unpack", f"t.{container}", "-o", f"{container}/t.exr")
    assert files_in("dds") == files_in("ktx2")


def test_a_cube_map_keeps_its_faces_in_order(rng):
    write_exr("sky.exr", 2 ** (6 * smooth_noise(rng, 64, 32, 3)))
    for name in ("t.dds", "t.ktx2"):
        run("env", "prefilter", "sky.exr", "--size", 8, "--format", "bc6h", "-o", name)
    header, _, levels = read_ktx2("t.ktx2")
    faces = Dds("t.dds").faces
    assert header[6] == 6 and results("info", "t.ktx2")[0]["faces"] == 6
    assert [level for _, level in levels] == [b"".join(f[k].data for f in faces) for k in range(4)]
    first, second = (results("env", "irradiance", name)[0]["mean"] for name in ("t.dds", "t.ktx2"))
    assert first == second


def test_a_cook_writes_ktx2_and_previews_it(rng):
    run("cook", write_material("m", rng), "-o", "out", "--container", "ktx2", "--zstd")
    assert list(files_in("out")) == ["m_albedo.ktx2", "m_normal.ktx2", "m_specular.ktx2"]
    run("preview", "m", "--cooked", "out", "--container", "ktx2", "--size", 8, "-o", "p.png")
    assert "only KTX2" in refusal("cook", "m", "-o", "out", "--zstd")


@pytest.mark.parametrize("zstd", [[], ["--zstd"]])
def test_a_damaged_ktx2_is_refused_or_read_but_never_crashes(rng, zstd):
    run(
        "pack",
        write_png("in.png", 255 * rng.random((8, 8, 3))),
        "--as",
        "color",
        "-o",
        "t.ktx2",
        *zstd,
    )
    whole = Path("t.ktx2").read_bytes()
    for size in range(12, len(whole), 23):
        Path("t.ktx2").write_bytes(whole[:size])
        assert "truncated" in refusal("info", "t.ktx2")
    for at in range(12, 176, 4):
        Path(f"{at}.ktx2").write_bytes(whole[:at] + b"\xff\xff\xff\xff" + whole[at + 4 :])
    found = results("info", *Path().glob("[0-9]*.ktx2"), status=2)
    assert len(found) == 41 and sum(not result["ok"] for result in found) >= 25


NVCOMPRESS = [
    ["nvcompress", "-nocuda", "-alpha", f, "in.png", "t.dds"]
    for f in ("-bc1", "-bc2", "-bc3", "-rgb")
]
MAGICK = [
    ["convert", "in.png", "-define", f"dds:compression={f}", "t.dds"]
    for f in ("dxt1", "dxt5", "none")
]


@pytest.mark.parametrize("command", NVCOMPRESS + MAGICK, ids=lambda words: words[0] + words[3])
def test_other_tools_dds_files_open_as_in_imagemagick(rng, command):
    image = 255 * smooth_noise(rng, 32, 16, 4, cell=20)
    image[..., 3] = 128 + image[..., 3] / 2
    write_png("in.png", image)
    shell(*command)
    shell("convert", "t.dds[0]", "PNG32:theirs.png")
    run("unpack", "t.dds", "-o", "ours.png")
    assert np.abs(read_png("ours.png") - read_png("theirs.png")).max() <= 1
    assert np.abs(read_png("ours.png") - image)[..., :3].mean() < 8
    assert read_png("ours_mip2.png").shape == (4, 8, 4)


def with_keys(path, pairs, flags=0):
    """Points a KTX2 file at new keys, at its end."""
    data = bytearray(Path(path).read_bytes())
    entries = [key.encode() + b"\0" + value for key, value in pairs.items()]
    keys = b"".join(struct.pack("<I", len(e)) + e + bytes(-len(e) % 4) for e in entries)
    struct.pack_into("<2I", data, 56, len(data), len(keys))
    data[struct.unpack_from("<I", data, 48)[0] + 15] = flags
    Path(path).write_bytes(data + keys)


@pytest.mark.parametrize("name, bits", [("rgba8", 8), ("rgba16", 16)])
def test_ktx2_orientation_and_swizzle_are_followed(rng, name, bits):
    image = rng.integers(2**bits, size=(3, 5, 4))
    run("pack", write_png("in.png", image, bits), "--as", "data", "--format", name, "-o", "t.ktx2")
    with_keys("t.ktx2", {"A": 90 * b"a", "KTXorientation": b"lu\0", "KTXswizzle": b"ag01"})
    run("unpack", "t.ktx2", "-o", "out.png")
    wanted = np.dstack([image[..., [3, 1]], np.zeros((3, 5)), np.full((3, 5), 2**bits - 1)])
    assert np.array_equal(read_png("out.png"), wanted[::-1, ::-1])


def test_alpha_is_read_as_the_container_says():
    def as_map(name):
        run("pack", name, "--as", "data", "--levels", 1, "-o", "out.png")
        return list(read_png("out.png")[0, 0])

    def patched(name, at, data):
        whole = Path(name).read_bytes()
        Path("other.dds").write_bytes(whole[:at] + data + whole[at + 4 :])
        return "other.dds"

    words = ("pack", write_png("in.png", np.tile([33, 0, 66, 85], (4, 4, 1))), "--as", "data")
    run(*words, "--format", "rgba8", "--header", "dx10", "-o", "t.dds")
    run(*words, "--format", "bc3", "-o", "dxt5.dds")
    run(*words, "--format", "rgba8", "-o", "t.ktx2")
    with_keys("t.ktx2", {}, flags=1)
    assert as_map(patched("t.dds", 144, struct.pack("<I", 3))) == [33, 0, 66, 255]
    assert as_map(patched("t.dds", 144, struct.pack("<I", 2))) == [99, 0, 198, 85]
    assert as_map(patched("dxt5.dds", 84, b"DXT4")) == [99, 0, 198, 85]
    assert as_map("t.ktx2") == [99, 0, 198, 85]


@pytest.mark.parametrize(
    "dxgi, texel, wanted",
    [
        (86, struct.pack("<H", 0b1_11111_00000_10000), [255, 0, 132, 255]),
        (115, struct.pack("<H", 0x8F01), [255, 0, 17, 136]),
        (65, b"\x40", [0, 0, 0, 64]),
    ],
)
def test_small_dxgi_layouts(dxgi, texel, wanted):
    run("pack", "-r", 0, "--format", "rgba8", "--header", "dx10", "--levels", 1, "-o", "t.dds")
    header = Path("t.dds").read_bytes()[:148]
    Path("t.dds").write_bytes(header[:128] + struct.pack("<I", dxgi) + header[132:] + 16 * texel)
    run("unpack", "t.dds", "-o", "out.png")
    assert list(read_png("out.png")[3, 3]) == wanted


def test_bc2_opens_in_imagemagick(rng):
    image = np.rint(255 * smooth_noise(rng, 10, 6, 4, cell=30))
    run("pack", write_png("in.png", image), "--as", "data", "--format", "bc2", "-o", "t.dds")
    shell("convert", "t.dds[0]", "PNG32:theirs.png")
    assert np.array_equal(read_png("theirs.png")[..., 3], 17 * np.rint(image[..., 3] / 17))
    assert np.abs(read_png("theirs.png") - image)[..., :3].mean() < 12

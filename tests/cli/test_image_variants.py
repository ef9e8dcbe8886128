"""The corners of BMP, TGA, Radiance and PSD, each written from its specification."""

import struct
from pathlib import Path

import numpy as np
import pytest

from image_files import as_rgba, light, samples, write_bmp, write_psd
from support import refusal, results, solid


def code_of_refusal(path):
    (result,) = results("info", path, status=2)
    return result["error_code"]


@pytest.mark.parametrize("header", [12, 16, 40, 64, 124])
@pytest.mark.parametrize("bits", [1, 2, 4, 8])
def test_bmp_palettes_under_every_header(rng, header, bits):
    palette = rng.integers(256, size=(2**bits, 3 if header == 12 else 4), dtype="u1")
    indices = rng.integers(2**bits, size=(3, 11), dtype="u1")
    indices[0, 0] = 2**bits - 1
    rows = [np.packbits(np.unpackbits(row[:, None], axis=1)[:, -bits:]) for row in indices[::-1]]
    write_bmp("a.bmp", (11, 3), bits, rows, header, palette=palette.tobytes())
    assert (samples("a.bmp") == as_rgba(palette[indices][..., 2::-1])).all()


@pytest.mark.parametrize(
    "bits, header, compression, masks",
    [
        (16, 40, 3, (0xF800, 0x7E0, 0x1F)),
        (16, 56, 3, (0xF00, 0xF0, 0xF, 0xF000)),
        (24, 124, 3, (0xFF, 0xFF00, 0xFF0000)),
        (32, 40, 6, (0xFF000000, 0xFF0000, 0xFF00, 0xFF)),
        (32, 108, 3, (0x3FF00000, 0xFFC00, 0x3FF, 0xC0000000)),
    ],
)
def test_bmp_bit_fields(rng, bits, header, compression, masks):
    texels = rng.integers(2**bits, size=(3, 5))
    rows = [b"".join(int(t).to_bytes(bits // 8, "little") for t in row) for row in texels]
    write_bmp("a.bmp", (5, -3), bits, rows, header, compression, masks)
    top = 65535 if 0x3FF in masks else 255
    expected = np.rint(np.dstack([(texels & mask) / mask for mask in masks]) * top)
    assert (samples("a.bmp", top) == as_rgba(expected, top)).all()


def test_the_fourth_byte_of_a_plain_bmp_is_alpha_unless_all_zero():
    for fourth, alpha in ((0, 255), (9, 9)):
        write_bmp("a.bmp", (1, 1), 32, [[1, 2, 3, fourth]])
        assert samples("a.bmp")[0, 0].tolist() == [3, 2, 1, alpha]


def write_tga(kind, bits, body, descriptor=0x20, palette=(0, 0, 0), alpha_meaning=None):
    """4x2, with a name after the header."""
    data = struct.pack("<3B2HB4x2H2B", 3, palette[1] > 0, kind, *palette, 4, 2, bits, descriptor)
    data += b"abc" + bytes(body)
    if alpha_meaning is not None:
        footer = struct.pack("<2I", len(data), 0) + b"TRUEVISION-XFILE.\0"
        data += struct.pack("<H492xB", 495, alpha_meaning) + footer
    Path("a.tga").write_bytes(data)
    return "a.tga"


@pytest.mark.parametrize("meaning", range(5))
def test_a_tgas_extension_area_says_what_the_fourth_byte_is(meaning):
    write_tga(2, 32, [10, 20, 30, 51] * 8, 0x28, alpha_meaning=meaning)
    expected = {3: [30, 20, 10, 51], 4: [150, 100, 50, 51]}.get(meaning, [30, 20, 10, 255])
    assert samples("a.tga")[0, 0].tolist() == expected
    assert bool(results("info", "a.tga")[0]["left_out"]) == (meaning < 3)


@pytest.mark.parametrize(
    "file, texel",
    [
        ((2, 16, b"\x1f\x7c" * 8), [255, 0, 255, 255]),
        ((2, 16, b"\x00\x80" * 7 + b"\xe0\x03", 0x21), [0, 255, 0, 0]),
        ((11, 16, [0x87, 70, 90], 0x28), [70, 70, 70, 90]),  # one run over both rows
        ((2, 24, [9] * 6 + [1, 2, 3] * 8, 0x20, (0, 2, 24)), [3, 2, 1, 255]),  # an unused palette
        ((1, 8, [0] * 4 + [1, 2, 3, 4] + [6] * 8, 0x28, (5, 2, 32)), [3, 2, 1, 4]),
        ((9, 16, [0, 0, 0x1F, 0, 0x87, 1, 1], 0x20, (256, 2, 15)), [0, 0, 255, 255]),
    ],
)
def test_kinds_of_tga(file, texel):
    assert samples(write_tga(*file))[1, 3].tolist() == texel


def write_hdr(rgbe, size, lines=""):
    Path("a.hdr").write_bytes(f"#?RGBE\n{lines}\n{size}\n".encode() + bytes(rgbe))
    return "a.hdr"


@pytest.mark.parametrize("x", "+-")
@pytest.mark.parametrize("y", "+-")
def test_radiance_in_all_eight_orientations(rng, x, y):
    image = np.dstack([rng.integers(128, 256, size=(3, 5, 3)), np.full((3, 5), 136)]).astype("u1")
    stored = image[:: 1 if y == "-" else -1, :: 1 if x == "+" else -1]
    for rgbe, size in ((stored, f"{y}Y 3 {x}X 5"), (stored.swapaxes(0, 1), f"{x}X 5 {y}Y 3")):
        assert (samples(write_hdr(rgbe.tobytes(), size), 1)[..., :3] == image[..., :3]).all()


def test_radiance_exposures_and_corrections_accumulate():
    lines = "EXPOSURE=4\n# EXPOSURE=9\nEXPOSURE= 5e-1\nCOLORCORR=1 2 4\nPRIMARIES=0 0 0 0 0 0 0 0\n"
    write_hdr([128, 128, 128, 129], "-Y 1 +X 1", lines)
    assert light("a.hdr")[0, 0].tolist() == [0.5, 0.25, 0.125, 1]


def test_radiances_older_runs():
    write_hdr([200, 0, 0, 136, 1, 1, 1, 2, 1, 1, 1, 1, 130, 0, 0, 136], "-Y 1 +X 260")
    assert samples("a.hdr", 1)[0, :, 0].tolist() == [200] * 259 + [130]


@pytest.mark.parametrize("large", [False, True])
@pytest.mark.parametrize(
    "bits, blocks", [(16, {b"Mt16": b""}), (32, {b"Mt32": b""}), (16, {b"Lr16": b"\xff\xfe"})]
)
def test_a_deep_psd_marks_its_transparency_in_a_tagged_block(large, bits, blocks):
    top = 65535 if bits == 16 else 1
    over_white = solid(np.array([0.9, 0.84, 0.8, 0.2]) * top)
    write_psd("a.psd", over_white, bits, large=large, blocks={b"Patt": b"odd", **blocks})
    assert samples("a.psd", 10)[0, 0].tolist() == [5, 2, 0, 2]


@pytest.mark.parametrize("layers", [{"transparent": True}, {"blocks": {b"Lr16": b"\0\2"}}])
def test_a_psd_with_no_real_flattened_image_is_refused(layers):
    placeholder = {1057: b"\0\0\0\1\0"}
    write_psd("a.psd", solid((255, 255, 255)), resources=placeholder, **layers)
    assert "Maximize Compatibility" in refusal("info", "a.psd")
    write_psd("flat.psd", solid((1, 2, 3)), resources=placeholder)
    assert samples("flat.psd")[0, 0].tolist() == [1, 2, 3, 255]


def test_other_kinds_of_psd(rng):
    palette, image = rng.integers(256, size=(3, 256), dtype="u1"), rng.integers(4, size=(3, 11, 5))
    write_psd("a.psd", image[..., :1], mode=2, palette=palette.tobytes(), resources={1047: b"\0\2"})
    expected = np.dstack([palette.T[image[..., 0]], 255 * (image[..., 0] != 2)])
    assert (samples("a.psd") == expected).all()
    write_psd("a.psd", image[..., :1] % 2, bits=1, mode=0)
    assert (samples("a.psd")[..., 0] == 255 * (1 - image[..., 0] % 2)).all()
    write_psd("a.psb", image, run_length=True, large=True, row_padding=b"\0")
    assert (samples("a.psb") == image[..., :4]).all()
    write_psd("spot.psd", image, resources={1077: bytes(16) + b"\2"})
    assert (samples("spot.psd") == as_rgba(image[..., :3])).all()


def test_a_refusal_has_the_code_of_its_cause():
    assert code_of_refusal(write_bmp("a.bmp", (1, 1), 8, [[1]], palette=bytes(4))) == "damaged-file"
    assert code_of_refusal(write_tga(1, 8, [0] * 3 + [1] * 8, 0, (0, 1, 24))) == "damaged-file"
    assert code_of_refusal(write_hdr([], "-Y 1 -Y 1")) == "damaged-file"
    assert code_of_refusal(write_bmp("a.bmp", (1, 1), 0, [], compression=5)) == "unsupported"
    assert code_of_refusal(write_tga(3, 8, [0] * 8, 0x40)) == "unsupported"
    assert code_of_refusal(write_hdr([], "", "FORMAT=32-bit_rle_xyze\n")) == "unsupported"
    assert code_of_refusal(write_psd("a.psd", solid((1, 2, 3)), mode=9)) == "unsupported"

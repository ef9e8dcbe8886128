"""Image files in: every kind gives the samples that it stores, or a refusal."""

import struct
import zlib
from pathlib import Path

import numpy as np
import png
import pytest
from PIL import Image

from support import corpus, packed, refusal, run, smooth_noise, solid, write_png, write_radiance


def samples(path, top=255):
    return np.rint(packed("pack", path, "--as", "data", "--levels", 1)[0] * top)


def as_rgba(image, top=255):
    color = image[..., :3] if image.shape[2] > 2 else np.repeat(image[..., :1], 3, 2)
    alpha = image[..., -1] if image.shape[2] % 2 == 0 else np.full(image.shape[:2], top)
    return np.dstack([color, alpha])


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def write_psd(path, image, bits=8, mode=3):
    height, width, channels = image.shape
    header = struct.pack(
        ">4sH6xHIIHH3IH", b"8BPS", 1, channels, height, width, bits, mode, 0, 0, 0, 0
    )
    Path(path).write_bytes(header + np.moveaxis(image, 2, 0).astype(f">u{bits // 8}").tobytes())


def write_any(path, image):
    if path.endswith(".psd"):
        write_psd(path, image)
    elif path.endswith(".hdr"):
        write_radiance(path, image / 100)
    else:
        Image.fromarray(image.astype(np.uint8)).save(
            path, rle="rle" in path, progressive="progressive" in path
        )


@pytest.mark.parametrize("interlace", [False, True])
@pytest.mark.parametrize(
    "channels, bits", [(1, 1), (1, 2), (1, 4), *((c, b) for c in (1, 2, 3, 4) for b in (8, 16))]
)
def test_png_at_every_depth(rng, channels, bits, interlace):
    image, top = rng.integers(2**bits, size=(9, 11, channels)), 2**bits - 1
    write_png("in.png", image, bits, interlace=interlace)
    assert (samples("in.png", top) == as_rgba(image, top)).all()


def test_png_palette_with_transparency(rng):
    palette, indices = rng.integers(256, size=(16, 4)), rng.integers(16, size=(5, 7))
    with open("in.png", "wb") as file:
        png.Writer(7, 5, palette=[tuple(entry) for entry in palette.tolist()], bitdepth=4).write(
            file, indices.tolist()
        )
    assert (samples("in.png") == palette[indices]).all()


@pytest.mark.parametrize("role", ["color", "normal", "data"])
@pytest.mark.parametrize(
    "extra",
    [
        chunk(b"gAMA", struct.pack(">I", 100000)),
        chunk(b"gAMA", struct.pack(">I", 45455)),
        chunk(b"sRGB", b"\0"),
    ],
)
def test_a_gamma_or_srgb_chunk_changes_nothing(rng, role, extra):
    plain = Path(write_png("plain.png", rng.integers(256, size=(8, 8, 3)))).read_bytes()
    Path("marked.png").write_bytes(plain[:33] + extra + plain[33:])
    for name in ("plain", "marked"):
        run("pack", f"{name}.png", "--as", role, "-o", f"{name}.dds")
    assert Path("plain.dds").read_bytes() == Path("marked.dds").read_bytes()


def test_pngsuite_gives_what_an_independent_decoder_stores():
    files = sorted(corpus("pngsuite").glob("*.png"))
    assert files
    for file in files:
        reader = png.Reader(bytes=file.read_bytes())
        reader.preamble()
        reader.sbit = None  # or pypng shifts the samples down to their significant bits
        width, height, rows, info = reader.asDirect()
        stored, top = (
            np.array([list(row) for row in rows]).reshape(height, width, -1),
            2 ** info["bitdepth"] - 1,
        )
        assert (samples(file, top) == as_rgba(stored, top)).all(), file.name


@pytest.mark.parametrize("size", [(1, 1), (3, 2), (31, 17)])
@pytest.mark.parametrize("name", ["a.tga", "rle.tga", "a.bmp", "a.psd"])
def test_lossless_formats(rng, name, size):
    image = rng.integers(3, size=(size[1], size[0], 3)) * 100
    write_any(name, image)
    assert (samples(name) == as_rgba(image)).all()


def test_sixteen_bit_psd(rng):
    image = rng.integers(65536, size=(9, 7, 3))
    write_psd("a.psd", image, 16)
    assert (samples("a.psd", 65535) == as_rgba(image, 65535)).all()


@pytest.mark.parametrize(
    "descriptor, flip", [(0x08, np.s_[::-1]), (0x28, np.s_[:]), (0x38, np.s_[:, ::-1])]
)
def test_tga_in_each_orientation(rng, descriptor, flip):
    image = rng.integers(256, size=(6, 9, 4)).astype(np.uint8)
    header = struct.pack("<3B9x2H2B", 0, 0, 2, 9, 6, 32, descriptor)
    Path("a.tga").write_bytes(header + image[flip][..., [2, 1, 0, 3]].tobytes())
    assert (samples("a.tga") == image).all()


def test_tga_padding_is_not_alpha():
    Path("a.tga").write_bytes(
        struct.pack("<3B9x2H2B", 0, 0, 2, 8, 8, 32, 0) + bytes([1, 2, 3, 0]) * 64
    )
    assert samples("a.tga")[0, 0].tolist() == [3, 2, 1, 255]


@pytest.mark.parametrize("name", ["a.jpg", "progressive.jpg"])
def test_jpeg(rng, name):
    write_any(name, 255 * smooth_noise(rng, 40, 24, 3, cell=12))
    assert np.abs(samples(name)[..., :3] - np.asarray(Image.open(name))).max() <= 4


def test_radiance_keeps_its_range(rng):
    held = write_radiance("a.hdr", rng.random((5, 6, 3)) * 1000)
    assert packed("pack", "a.hdr", "--as", "hdr")[0][..., :3] == pytest.approx(held)
    run("pack", "a.hdr", "--as", "hdr", "--levels", 1, "-o", "again.hdr")
    assert packed("pack", "again.hdr", "--as", "hdr")[0][..., :3] == pytest.approx(held)


def test_content_decides_and_not_the_name(rng):
    image = rng.integers(256, size=(4, 4, 3))
    assert (samples(write_png("ein Bild 石.JPG", image)) == as_rgba(image)).all()


@pytest.mark.parametrize("size", [2, 24])
@pytest.mark.parametrize(
    "name", ["a.png", "a.jpg", "progressive.jpg", "a.tga", "rle.tga", "a.bmp", "a.psd", "a.hdr"]
)
def test_truncation_anywhere_is_refused(rng, name, size):
    write_any(name, rng.integers(1, 256, size=(size, size, 3)))
    whole = Path(name).read_bytes()
    end = len(whole) - (26 if name.endswith(".tga") else 2)  # less what holds no pixels
    for length in {0, 1, 10, end // 2, end - 1, *rng.integers(end, size=6)}:
        Path(name).write_bytes(whole[:length])
        message = refusal("info", name)
        assert name in message and ("truncated" in message or "empty" in message), length


def test_truncated_run_length_radiance_is_refused(rng):
    write_radiance("flat.hdr", rng.random((16, 32, 3)))
    run("pack", "flat.hdr", "--as", "hdr", "--levels", 1, "-o", "a.hdr")
    whole = Path("a.hdr").read_bytes()
    for length in rng.integers(20, len(whole), size=10):
        Path("a.hdr").write_bytes(whole[:length])
        assert "truncated" in refusal("info", "a.hdr")


def test_a_damaged_png_is_refused(rng):
    data = bytearray(Path(write_png("a.png", rng.integers(256, size=(16, 16, 3)))).read_bytes())
    data[200] ^= 1
    Path("a.png").write_bytes(data)
    assert "damaged PNG" in refusal("info", "a.png")


@pytest.mark.parametrize(
    "width, height, limit", [(32769, 1, "32,768 texels a side"), (32768, 16385, "2^29 texels")]
)
@pytest.mark.parametrize("kind", ["png", "jpg", "tga", "bmp", "psd", "hdr"])
def test_oversized_images_are_refused_from_the_header(kind, width, height, limit):
    headers = {
        "png": png.signature
        + chunk(b"IHDR", struct.pack(">2I5B", width, height, 8, 2, 0, 0, 0))
        + chunk(b"IDAT", b""),
        "jpg": b"\xff\xd8\xff\xc0" + struct.pack(">HBHHB", 17, 8, height, width, 3),
        "tga": struct.pack("<3B9x2H2B", 0, 0, 2, width, height, 24, 0),
        "bmp": struct.pack("<2s12x3I", b"BM", 40, width, height),
        "psd": struct.pack(">4sH6xHIIHH", b"8BPS", 1, 3, height, width, 8, 3),
        "hdr": f"#?RADIANCE\n\n-Y {height} +X {width}\n".encode(),
    }
    Path("big").write_bytes(headers[kind])
    assert limit in refusal("info", "big")


def test_what_cannot_be_read_right_is_refused_by_name():
    Image.new("CMYK", (8, 8)).save("print.jpg")
    write_psd("print.psd", solid((1, 2, 3, 4)), mode=4)
    Path("lfs.png").write_text("version https://git-lfs.github.com/spec/v1\noid sha256:00\n")
    assert "CMYK" in refusal("info", "print.jpg") and "CMYK" in refusal("info", "print.psd")
    assert "git lfs pull" in refusal("info", "lfs.png")

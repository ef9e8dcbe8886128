"""Ordinary PNG files, which burnish inflates and unfilters itself. libpng, by way of ImageMagick,
is the reference."""

import struct
import subprocess
import zlib
from pathlib import Path

import numpy as np
import pytest

from image_files import as_rgba, png_chunk, samples
from support import Dds, refusal, run

END = png_chunk(b"IEND", b"")


def start(width, height, channels=3, bits=8):
    header = struct.pack(">2I2B3x", width, height, bits, (0, 4, 2, 6)[channels - 1])
    return b"\x89PNG\r\n\x1a\n" + png_chunk(b"IHDR", header)


def filtered_rows(rng, height, size, largest=255):
    """Any bytes are a picture. Small ones bring about the ties in Paeth's predictor."""
    rows = rng.integers(-(largest // 2), largest // 2 + 2, size=(height, 1 + size))
    rows[:, 0] = rng.integers(5, size=height)
    return rows.astype(np.uint8).tobytes()


def saved(*parts):
    Path("a.png").write_bytes(b"".join(parts))
    return "a.png"


def as_libpng_reads(path, width, height, bits):
    words = ["convert", path, "-depth", str(bits), "-endian", "LSB", "rgba:-"]
    data = subprocess.run(words, capture_output=True, check=True).stdout
    return np.frombuffer(data, f"<u{bits // 8}").reshape(height, width, 4)


@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize("channels", [1, 2, 3, 4])
def test_any_mix_of_filters_and_chunks(rng, channels, bits):
    for width, largest in ((1, 255), (rng.integers(2, 9), 255), (rng.integers(9, 90), 3)):
        packed = zlib.compress(filtered_rows(rng, 60, width * channels * bits // 8, largest))
        cuts = [0, 0, *sorted(rng.integers(len(packed), size=3)), len(packed)]
        chunks = [png_chunk(b"IDAT", packed[a:b]) for a, b in zip(cuts, cuts[1:])]
        name = saved(start(width, 60, channels, bits), *chunks, png_chunk(b"tEXt", b"a\0b"), END)
        assert (samples(name, 2**bits - 1) == as_libpng_reads(name, width, 60, bits)).all()


@pytest.mark.parametrize("width, height, channels", [(700, 800, 3), (40, 14000, 4)])
def test_threads_share_the_rows_of_a_large_file(rng, width, height, channels):
    packed = zlib.compress(filtered_rows(rng, height, width * channels), 0)
    name = saved(start(width, height, channels), png_chunk(b"IDAT", packed), END)
    wanted = as_libpng_reads(name, width, height, 8).tobytes()
    for threads in ("-j1", "-j4"):
        words = ("--as", "data", "--levels", 1, "--format", "rgba8", threads, "-o", "a.dds")
        run("pack", name, *words)
        assert Dds("a.dds").levels[0].data == wanted


def test_each_kind_of_damage_is_refused(rng):
    rows = filtered_rows(rng, 8, 24)
    packed = zlib.compress(rows)
    whole = png_chunk(b"IDAT", packed)

    def with_last_bit_wrong(data):
        return data[:-1] + bytes([data[-1] ^ 1])

    endings = {
        "CRC": with_last_bit_wrong(whole) + END,
        "incorrect data check": png_chunk(b"IDAT", with_last_bit_wrong(packed)) + END,
        "filter": png_chunk(b"IDAT", zlib.compress(b"\5" + rows[1:])) + END,
        "Not enough": png_chunk(b"IDAT", zlib.compress(rows[:-1])) + END,
        "IEND": whole + with_last_bit_wrong(END),
        "truncated": whole,
    }
    for cause, ending in endings.items():
        assert cause in refusal("info", saved(start(8, 8), ending))


def test_spare_data_after_the_rows_is_passed_over(rng):
    image = rng.integers(256, size=(4, 4, 3), dtype=np.uint8)
    rows = b"".join(b"\0" + row.tobytes() for row in image)
    for packed in (zlib.compress(rows + bytes(13)), zlib.compress(rows) + bytes(5)):
        name = saved(start(4, 4), png_chunk(b"IDAT", packed), END)
        assert (samples(name) == as_rgba(image)).all()

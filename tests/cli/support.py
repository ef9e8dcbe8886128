"""Runs the command, and reads and writes its files with code that it does not share."""

import json
import os
import struct
import subprocess
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import png
import pytest
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("BURNISH_BUILD", ROOT / "build")).resolve()
SANITIZED = os.environ.get("BURNISH_SANITIZED") == "1"
THREADS = os.environ.get("BURNISH_TEST_THREADS")
FLAT = (128, 128, 255)


def run(*words, status=0, env=None, **options):
    words = list(map(str, words))
    if THREADS and "-o" in words:  # before the test's own choice, which so still counts
        first_option = next(i for i, word in enumerate(words) if word.startswith("-"))
        words.insert(first_option, f"--threads={THREADS}")
    done = subprocess.run(
        [BUILD / "burnish", *words],
        capture_output=True,
        text=True,
        errors="replace",
        timeout=300,
        env={**os.environ, **(env or {})},
        **options,
    )
    assert done.returncode == status, done.stderr + done.stdout
    return done


def shell(*words):
    """Another program's output. It must succeed."""
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=900)
    assert done.returncode == 0, done.stderr + done.stdout
    return done.stdout


def results(*words, **options):
    document = json.loads(run(*words, "--json", **options).stdout)
    assert document["version"] == 1
    return document["results"]


def refusal(*words, **options):
    """The one line that a refused command prints."""
    lines = run(*words, status=2, **options).stderr.splitlines()
    assert len(lines) == 1 and lines[0].startswith("burnish: error: "), lines
    return lines[0]


def corpus(name):
    if not os.environ.get("BURNISH_CORPUS"):
        pytest.skip("BURNISH_CORPUS is unset")
    return Path(os.environ["BURNISH_CORPUS"]) / name


def instruction_sets():
    def runs(name):
        environment = {**os.environ, "BURNISH_SIMD": name}
        command = [BUILD / "burnish", "--version"]
        return subprocess.run(command, env=environment, capture_output=True).returncode == 0

    return [name for name in ("baseline", "avx2", "avx512") if runs(name)]


def files_in(folder):
    """All but a cook's records."""
    found = sorted(file for file in Path(folder).rglob("*") if file.is_file())
    found = [file for file in found if file.parent.name != ".burnish" or file.suffix]
    return {str(file.relative_to(folder)): file.read_bytes() for file in found}


def write_json(path, value):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(json.dumps(value))
    return path


# Images


def solid(value, width=8, height=None):
    return np.tile(np.atleast_1d(value), (height or width, width, 1))


def write_png(path, samples, bits=8, **options):
    samples = np.atleast_3d(np.rint(samples)).astype(int)
    height, width, channels = samples.shape
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    writer = png.Writer(
        width, height, greyscale=channels < 3, alpha=channels % 2 == 0, bitdepth=bits, **options
    )
    with open(path, "wb") as file:
        writer.write(file, samples.reshape(height, -1).tolist())
    return path


def read_png(path):
    """The stored integers, as (height, width, channels)."""
    width, height, rows, _ = png.Reader(bytes=Path(path).read_bytes()).read()
    return np.array([list(row) for row in rows]).reshape(height, width, -1)


def write_radiance(path, rgb):
    """Uncompressed RGBE. Returns the values that the file holds."""
    exponent = np.frexp(np.maximum(rgb.max(-1, keepdims=True), 1e-30))[1]
    mantissa = np.floor(np.ldexp(rgb, 8 - exponent))
    header = f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {rgb.shape[0]} +X {rgb.shape[1]}\n"
    texels = np.concatenate([mantissa, exponent + 128], -1).astype(np.uint8)
    Path(path).write_bytes(header.encode() + texels.tobytes())
    return np.ldexp(mantissa, exponent - 8)


def write_exr(path, image, names="RGB", sample="f4", origin=(0, 0)):
    """Uncompressed scan lines, after "OpenEXR File Layout"."""

    def attribute(name, kind, value):
        return f"{name}\0{kind}\0".encode() + struct.pack("<I", len(value)) + value

    (height, width, _), (left, top) = image.shape, origin
    order = sorted(range(len(names)), key=lambda c: names[c])
    channels = b"".join(
        names[c].encode() + struct.pack("<xI4x2I", int(sample[1]) // 2, 1, 1) for c in order
    )
    window = struct.pack("<4i", left, top, left + width - 1, top + height - 1)
    header = (
        b"\x76\x2f\x31\x01\2\0\0\0"
        + b"".join(
            attribute(*row)
            for row in [
                ("channels", "chlist", channels + b"\0"),
                ("compression", "compression", b"\0"),
                ("dataWindow", "box2i", window),
                ("displayWindow", "box2i", window),
                ("lineOrder", "lineOrder", b"\0"),
                ("pixelAspectRatio", "float", struct.pack("<f", 1)),
                ("screenWindowCenter", "v2f", bytes(8)),
                ("screenWindowWidth", "float", struct.pack("<f", 1)),
            ]
        )
        + b"\0"
    )
    rows = [row.T[order].astype("<" + sample).tobytes() for row in image]
    offsets = len(header) + 8 * height + (8 + len(rows[0])) * np.arange(height)
    chunks = b"".join(struct.pack("<iI", top + y, len(row)) + row for y, row in enumerate(rows))
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(header + offsets.astype("<u8").tobytes() + chunks)
    return path


def to_linear(srgb):
    srgb = np.asarray(srgb, float)
    return np.where(srgb <= 0.04045, srgb / 12.92, ((srgb + 0.055) / 1.055) ** 2.4)


def to_srgb(linear):
    linear = np.clip(linear, 0, 1)
    return np.where(linear <= 0.0031308, linear * 12.92, 1.055 * linear ** (1 / 2.4) - 0.055)


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def normals_of(texels):
    """From values in 0-1."""
    return unit(texels[..., :3] * 2 - 1)


def degrees_between(a, b):
    return np.degrees(np.arccos(np.clip((unit(a) * unit(b)).sum(-1), -1, 1)))


def smooth_noise(rng, width, height, channels, cell=6):
    """Values in 0-1 that vary like a photograph's, not like static."""
    coarse = rng.random((channels, height // cell + 2, width // cell + 2)).astype(np.float32)
    planes = [Image.fromarray(plane).resize((width, height), Image.BICUBIC) for plane in coarse]
    return np.clip(np.stack(planes, -1), 0, 1).astype(float)


def bumpy_normals(rng, width, height, slope=0.6):
    """8-bit values."""
    xy = (smooth_noise(rng, width, height, 2, cell=3) * 2 - 1) * slope
    return np.rint((unit(np.dstack([xy, np.ones((height, width))])) + 1) * 127.5)


def write_material(folder, rng, width=32, height=32, name="m"):
    write_png(f"{folder}/{name}_albedo.png", 60 + 170 * smooth_noise(rng, width, height, 3))
    write_png(f"{folder}/{name}_normal.png", bumpy_normals(rng, width, height))
    write_png(f"{folder}/{name}_roughness.png", 60 + 120 * smooth_noise(rng, width, height, 1))
    return folder


# DDS

CODES = {
    b"DXT1": "bc1",
    b"DXT5": "bc3",
    b"ATI1": "bc4",
    b"ATI2": "bc5",
    bytes(4): "rgba8",
    b"$\0\0\0": "rgba16",
    b"q\0\0\0": "rgba16f",
    b"t\0\0\0": "rgba32f",
}
DXGI = {
    71: "bc1",
    72: "bc1",
    77: "bc3",
    78: "bc3",
    80: "bc4",
    83: "bc5",
    95: "bc6h",
    98: "bc7",
    99: "bc7",
    28: "rgba8",
    29: "rgba8",
    11: "rgba16",
    10: "rgba16f",
    2: "rgba32f",
}
BLOCKS = {"bc1": (8, "RGBA", 1), "bc3": (16, "RGBA", 3), "bc4": (8, "L", 4), "bc5": (16, "RGB", 5)}
BLOCKS |= {"bc6h": (16, "RGB", 6), "bc7": (16, "RGBA", 7)}
SAMPLES = {"rgba8": "<u1", "rgba16": "<u2", "rgba16f": "<f2", "rgba32f": "<f4"}


@dataclass
class Level:
    format: str
    width: int
    height: int
    data: bytes

    def texels(self):
        """Floats, with integers scaled to 0-1. Pillow decodes the blocks."""
        if self.format in SAMPLES:
            samples = np.frombuffer(self.data, SAMPLES[self.format])
            scale = np.iinfo(samples.dtype).max if samples.dtype.kind == "u" else 1
            return samples.reshape(self.height, self.width, 4).astype(float) / scale
        _, mode, number = BLOCKS[self.format]
        size = (-(-self.width // 4) * 4, -(-self.height // 4) * 4)
        image = Image.frombytes(mode, size, self.data, "bcn", (number, self.format.upper()))
        return np.atleast_3d(np.asarray(image) / 255)[: self.height, : self.width]


class Dds:
    """Fails unless the file is exactly as long as its header says."""

    def __init__(self, path):
        data = Path(path).read_bytes()
        assert data[:8] == b"DDS |\0\0\0"
        self.height, self.width, _, _, count = struct.unpack_from("<5I", data, 12)
        self.dxgi = struct.unpack_from("<I", data, 128)[0] if data[84:88] == b"DX10" else None
        self.format = DXGI[self.dxgi] if self.dxgi else CODES[data[84:88]]
        at, self.faces = 148 if self.dxgi else 128, []
        for _ in range(6 if data[113] & 2 else 1):
            self.faces.append([])
            for k in range(count):
                width, height = max(self.width >> k, 1), max(self.height >> k, 1)
                if self.format in SAMPLES:
                    size = width * height * 4 * np.dtype(SAMPLES[self.format]).itemsize
                else:
                    size = -(-width // 4) * -(-height // 4) * BLOCKS[self.format][0]
                self.faces[-1].append(Level(self.format, width, height, data[at : at + size]))
                at += size
        assert at == len(data)
        self.levels = self.faces[0]

    def texels(self, level=0):
        return self.levels[level].texels()


def packed(*words, to="rgba32f"):
    """Every level that a command writes, uncompressed unless asked."""
    run(*words, "--format", to, "-o", "packed.dds")
    return [level.texels() for level in Dds("packed.dds").levels]

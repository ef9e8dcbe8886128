"""Writes image files and colour profiles from their specifications, for the tests of readers."""

import io
import itertools
import struct
import zlib
from pathlib import Path

import numpy as np
from PIL import Image

from support import packed


def samples(path, top=255):
    return np.rint(packed("pack", path, "--as", "data", "--levels", 1)[0] * top)


def light(path):
    """The linear colour that a file is read as."""
    return packed("pack", path, "--as", "color", "--levels", 1)[0]


def as_rgba(image, top=255):
    color = image[..., :3] if image.shape[2] > 2 else np.repeat(image[..., :1], 3, 2)
    alpha = image[..., -1] if image.shape[2] % 2 == 0 else np.full(image.shape[:2], top)
    return np.dstack([color, alpha])


def png_chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def add_png_chunks(path, *chunks):
    plain = Path(path).read_bytes()
    Path(path).write_bytes(plain[:33] + b"".join(png_chunk(*c) for c in chunks) + plain[33:])
    return path


def write_bmp(path, size, bits, pixels, header=40, compression=0, masks=(), palette=b"", icc=b""):
    """`pixels` is the rows, from the bottom unless the height is negative."""
    pixels = b"".join(bytes(row) + bytes(-len(bytes(row)) % 4) for row in pixels)
    if header == 12:
        info = struct.pack("<I4H", 12, *size, 1, bits)
    else:
        info = struct.pack("<I2i2HI20x", header, *size, 1, bits, compression)[:header]
        info = (info + struct.pack(f"<{len(masks)}I", *masks)).ljust(header, b"\0")
    if icc:
        place = struct.pack("<2I4x", header + len(pixels), len(icc))
        info = info[:56] + b"DEBM" + info[60:112] + place
    start = struct.pack("<2s8xI", b"BM", 14 + len(info) + len(palette))
    Path(path).write_bytes(start + info + palette + pixels + icc)
    return path


def write_psd(path, image, bits=8, mode=3, run_length=False, transparent=False, **more):
    """`more` may have `resources` by number, tagged `blocks` by key, a `palette` and `large`."""
    height, width, channels = image.shape
    large, palette = more.get("large", False), more.get("palette", b"")
    header = struct.pack(">4sH6xHIIHH", b"8BPS", 1 + large, channels, height, width, bits, mode)

    def section(data, long=False):
        return struct.pack(">Q" if long else ">I", len(data)) + data

    resources = b"".join(
        struct.pack(">4sH2x", b"8BIM", number) + section(data) + bytes(len(data) % 2)
        for number, data in more.get("resources", {}).items()
    )
    layers = section(b"\xff\xff" * transparent, large) + section(b"")
    for key, data in more.get("blocks", {}).items():
        layers += b"8BIM" + key + section(data, large and key != b"Patt") + bytes(-len(data) % 4)
    planes = np.moveaxis(image, 2, 0).astype({16: ">u2", 32: ">f4"}.get(bits, "u1"))
    rows = [(np.packbits(row) if bits == 1 else row).tobytes() for rows in planes for row in rows]
    if run_length:
        runs = [[(byte, len(list(same))) for byte, same in itertools.groupby(row)] for row in rows]
        rows = [b"".join(bytes([(257 - count) % 256, byte]) for byte, count in row) for row in runs]
        rows = [row + more.get("row_padding", b"") for row in rows]
        rows.insert(0, b"".join(struct.pack(">I" if large else ">H", len(row)) for row in rows))
    sections = section(palette) + section(resources) + section(layers, large)
    Path(path).write_bytes(header + sections + struct.pack(">H", run_length) + b"".join(rows))
    return path


def set_exr_attribute(path, name, kind, value):
    """Adds or replaces one, in a file from write_exr."""
    data, at, attributes = Path(path).read_bytes(), 8, {}
    while data[at]:
        key, its_kind, rest = data[at:].split(b"\0", 2)
        end = len(data) - len(rest) + 4 + struct.unpack_from("<I", rest)[0]
        attributes[key.decode()], at = data[at:end], end
    attributes[name] = f"{name}\0{kind}\0".encode() + struct.pack("<I", len(value)) + value
    header = data[:8] + b"".join(attributes.values())
    first_row = struct.unpack_from("<Q", data, at + 1)[0]
    offsets = np.frombuffer(data[at + 1 : first_row], "<i8") + len(header) - at
    Path(path).write_bytes(header + b"\0" + offsets.tobytes() + data[first_row:])
    return path


# Colour spaces, as the x and y of red, green, blue and white.

SRGB = (0.64, 0.33, 0.30, 0.60, 0.15, 0.06, 0.3127, 0.3290)
P3 = (0.680, 0.320, 0.265, 0.690, 0.150, 0.060, 0.3127, 0.3290)
ADOBE_RGB = (0.64, 0.33, 0.21, 0.71, 0.15, 0.06, 0.3127, 0.3290)
ACES_CG = (0.713, 0.293, 0.165, 0.830, 0.128, 0.044, 0.32168, 0.33767)
D50 = np.array([0.9642, 1, 0.8249])
BRADFORD = np.array(
    [[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]]
)
SRGB_CURVE = (2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)


def to_xyz_d50(space):
    x, y = np.reshape(space, (4, 2)).T
    xyz = np.array([x / y, y / y, (1 - x - y) / y])
    matrix = xyz[:, :3] * np.linalg.solve(xyz[:, :3], xyz[:, 3])
    gains = np.diag(BRADFORD @ D50 / (BRADFORD @ xyz[:, 3]))
    return np.linalg.inv(BRADFORD) @ gains @ BRADFORD @ matrix


def to_srgb_primaries(linear, space):
    return linear @ (np.linalg.inv(to_xyz_d50(SRGB)) @ to_xyz_d50(space)).T


def fixed(values):
    return np.rint(np.ravel(values) * 65536).astype(">i4").tobytes()


def icc_profile(tags, space=b"RGB ", name="Test"):
    """After ICC.1, version 2."""
    text = name.encode() + b"\0"
    tags = {b"desc": b"desc" + struct.pack(">4xI", len(text)) + text + bytes(78), **tags}
    tags[b"wtpt"] = b"XYZ " + bytes(4) + fixed(D50)
    table, body = struct.pack(">I", len(tags)), b""
    for key, data in tags.items():
        table += key + struct.pack(">2I", 132 + 12 * len(tags) + len(body), len(data))
        body += data + bytes(-len(data) % 4)
    size = 128 + len(table) + len(body)
    header = struct.pack(">I4xI4s4s4s12x4s28x", size, 0x2400000, b"mntr", space, b"XYZ ", b"acsp")
    return (header + fixed(D50)).ljust(128, b"\0") + table + body


def icc_curve(curve):
    """A gamma, the five numbers of a curve like sRGB's, or an array of samples."""
    if isinstance(curve, np.ndarray):
        table = np.rint(curve * 65535).astype(">u2").tobytes()
        return b"curv" + struct.pack(">4xI", len(curve)) + table
    return b"para" + struct.pack(">4xH2x", 3 if isinstance(curve, tuple) else 0) + fixed(curve)


def matrix_profile(space, curve, name="Test", padding=0):
    tags = {b"priv": bytes(8 + padding)}
    for letter, column in zip((b"r", b"g", b"b"), to_xyz_d50(space).T):
        tags[letter + b"XYZ"] = b"XYZ " + bytes(4) + fixed(column)
        tags[letter + b"TRC"] = icc_curve(curve)
    return icc_profile(tags, name=name)


def table_profile(space, gamma):
    """The same colours as look-up tables: curves, and then the corners of a cube."""
    corners = np.array(list(itertools.product((0, 1), repeat=3))) @ to_xyz_d50(space).T
    curves = np.tile(np.linspace(0, 1, 256) ** gamma * 65535, 3)
    tables = np.concatenate([curves, np.maximum(corners.ravel(), 0) * 32768, [0, 65535] * 3])
    start = b"mft2" + struct.pack(">4x3Bx", 3, 3, 2) + fixed(np.eye(3)) + struct.pack(">2H", 256, 2)
    return icc_profile({b"A2B0": start + np.rint(tables).astype(">u2").tobytes()})


def write_tagged(path, image, profile):
    """8 bits a channel, with a profile, in the format that the name gives."""
    image = image.astype(np.uint8)
    if path.endswith(".psd"):
        return write_psd(path, image, resources={1039: profile})
    if path.endswith(".bmp"):
        rows = [row.tobytes() for row in image[::-1, :, ::-1]]
        return write_bmp(path, image.shape[1::-1], 24, rows, header=124, icc=profile)
    file, kind = io.BytesIO(), {"png": "PNG", "jpg": "JPEG", "tif": "TIFF"}[path[-3:]]
    options = {"quality": 100, "subsampling": 0} if kind == "JPEG" else {}
    Image.fromarray(image.squeeze()).save(file, kind, icc_profile=profile, **options)
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_bytes(file.getvalue())
    return path

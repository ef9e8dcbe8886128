#!/usr/bin/env python3
"""seeds.py BURNISH FOLDER: writes a few whole inputs for each parser, as FOLDER/PARSER/NAME."""

import base64
import json
import struct
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TABLES = {
    "plain.csv": 'wavelength (nm);n;k\n350;"0,5";3\n600;1,5;2\n850;0,5;3\n',
    "blocks.csv": "wl,n\n0.35,1.5\n0.85,1.4\n\nwl,k\n0.35,0.1\n0.85,0.2\n",
    "formula.yml": "DATA:\n  - type: formula 2\n    wavelength_range: 0.3 2.5\n"
    "    coefficients: 0 1.04 0.006 0.23 0.02\n  - type: tabulated k\n"
    "    data: |\n        0.3 1e-6\n        0.9 1e-8\n",
    "sopra.nk": "1 1.4 3.6 2\n1.5 0.1\n1.6 0.2\n1.7 0.3\n",
}
MATERIAL = {
    "version": 1,
    "name": "m",
    "maps": {"albedo": "#c08040", "specular": "1.5+2i", "gloss": 0.5, "normal": [0.5, 0.5, 1]},
    "power_range": [2, 99],
    "validation": {"rules": {"size": {"tolerance": 0.1}}, "ranges": {"albedo": [9, 99]}},
}
PROJECT = {"version": 1, "profile": "ggx", "levels": 3, "strict": True, "alpha_cutoff": 0.5}


def model(png: bytes) -> dict[str, bytes]:
    uri = "data:image/png;base64," + base64.b64encode(png).decode()
    textured = {"baseColorTexture": {"index": 0}, "metallicRoughnessTexture": {"index": 1}}
    root = {
        "asset": {"version": "2.0"},
        "materials": [
            {"name": "a", "pbrMetallicRoughness": textured, "alphaMode": "MASK"},
            {"normalTexture": {"index": 2, "scale": 2}, "emissiveFactor": [1, 0, 0]},
        ],
        "textures": [{"source": 0, "sampler": 0}, {"source": 1}, {"source": 2}],
        "samplers": [{"wrapS": 33071}],
        "images": [{"uri": uri}, {"bufferView": 0}, {"bufferView": 1}],
        "bufferViews": [{"buffer": i, "byteOffset": 0, "byteLength": len(png)} for i in (0, 1)],
        "buffers": [{}, {"uri": uri}],
    }
    text = json.dumps(root).encode()
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(png), b"BIN")
    return {"m.gltf": text, "m.glb": struct.pack("<4s2I", b"glTF", 2, 0) + chunks + png}


def drawn_images() -> dict[str, bytes]:
    """The kinds that burnish reads itself and does not write."""
    profile = bytes(128) + struct.pack(">I4s2I4s2I", 1, b"desc", 144, 16, b"desc", 0, 4) + b"sRGB"
    resources = struct.pack(">4s2HI", b"8BIM", 1039, 0, len(profile)) + profile
    psd = struct.pack(">4sH6xH2I2H2I", b"8BPS", 1, 4, 1, 3, 8, 3, 0, len(resources)) + resources
    psd += struct.pack(">2IhH4H", 6, 2, -1, 1, 2, 2, 2, 2) + b"\xfe\x80" * 4
    bmp = struct.pack("<2sI4x4I2HI12x2I", b"BM", 0, 62, 40, 4, 2, 1, 8, 1, 2, 0) + bytes(range(8))
    return {"i.psd": psd, "runs.bmp": bmp + bytes([4, 1, 0, 0, 0, 3, 0, 1, 0, 0, 0, 1])}


def turned(jpeg: bytes) -> bytes:
    """With an Exif orientation, and a restart interval longer than the image."""
    exif = struct.pack(">6s4sIH2HI2H", b"Exif", b"MM\0*", 8, 1, 274, 3, 1, 6, 0)
    segments = struct.pack(">2H", 0xFFE1, len(exif) + 2) + exif + struct.pack(">3H", 0xFFDD, 4, 9)
    return jpeg[:2] + segments + jpeg[2:]


def seeds(burnish: Path) -> dict[str, dict[str, bytes]]:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)

        def run(line: str) -> None:
            subprocess.run([burnish, *line.split()], cwd=scratch, capture_output=True, check=True)

        def made(pattern: str) -> dict[str, bytes]:
            return {file.name: file.read_bytes() for file in sorted(scratch.glob(pattern))}

        for kind in ("bc1", "bc5", "bc6h", "bc7", "rgba8", "rgba16f"):
            for end in ("dds", "ktx2", "z.ktx2 --zstd"):
                run(f"pack -r 0.2 -g 0.7 --format {kind} -o {kind}.{end}")
        run("pack -r 0.01 --levels 1 -o m/m_albedo.png")
        run("cook m -o out --cache cache")
        for end in ("png", "tga", "bmp", "hdr", "jpg", "exr", "tif"):
            run(f"pack -r 0.2 -g 0.7 -a 0.5 --levels 1 -o images/i.{end}")
        for kind in ("b44", "dwaa"):
            tiling = ["exrmaketiled", "-z", kind, "images/i.exr", f"images/{kind}.exr"]
            subprocess.run(tiling, cwd=scratch, check=True)
        (scratch / "images/turned.jpg").write_bytes(turned((scratch / "images/i.jpg").read_bytes()))
        entries = {n: data[:16] + bytes(16) + data[32:] for n, data in made("cache/*/*/*").items()}
        return {
            "table": {name: text.encode() for name, text in TABLES.items()},
            "dds": made("*.dds"),
            "ktx2": made("*.ktx2"),
            "material": {"m.json": json.dumps(MATERIAL).encode()},
            "gltf": model((scratch / "m/m_albedo.png").read_bytes()),
            "profile": {file.name: file.read_bytes() for file in ROOT.glob("data/profiles/*")}
            | {"project.json": json.dumps(PROJECT).encode()},
            "cache": made("out/.burnish/*") | entries,
            "image": made("images/*") | drawn_images(),
            "arguments": {"a": b"a 'b c' -o \"d\" --power-range 1:9 --waive size,energy -j2 --"},
        }


if __name__ == "__main__":
    for parser, files in seeds(Path(sys.argv[1]).resolve()).items():
        Path(sys.argv[2], parser).mkdir(parents=True, exist_ok=True)
        for file_name, data in files.items():
            Path(sys.argv[2], parser, file_name).write_bytes(data)

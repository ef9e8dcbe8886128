"""Writes glTF models, and reads .glb files, with code that the command does not share."""

import json
import struct
from pathlib import Path

import numpy as np

from support import read_png, run, write_json, write_png

BASIS = "KHR_texture_basisu"


def square_model(materials, **images):
    """A model of one square for each material, side by side, and its buffer.

    Texture i shows the ith of `images`, which is written to NAME.png.
    """
    corners = np.array([[0, 1, 0], [0, 0, 0], [1, 1, 0], [1, 0, 0]], "<f4")
    uv = np.array([[0, 0], [0, 1], [1, 0], [1, 1]], "<f4")
    attributes = {
        "POSITION": corners,
        "NORMAL": np.tile(np.array([0, 0, 1], "<f4"), (4, 1)),
        "TANGENT": np.tile(np.array([1, 0, 0, 1], "<f4"), (4, 1)),
        "TEXCOORD_0": uv,
        "TEXCOORD_1": uv[::-1],
    }
    data, views, accessors = b"", [], []
    for values in attributes.values():
        accessors.append({"bufferView": len(views), "componentType": 5126, "count": 4})
        accessors[-1]["type"] = f"VEC{values.shape[1]}"
        views.append({"buffer": 0, "byteOffset": len(data), "byteLength": values.nbytes})
        data += values.tobytes()
    accessors[0] |= {"min": [0, 0, 0], "max": [1, 1, 0]}
    strip = {"attributes": {name: i for i, name in enumerate(attributes)}, "mode": 5}
    places = range(len(materials))
    document = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": list(places)}],
        "nodes": [{"mesh": i, "translation": [i, 0, 0]} for i in places],
        "meshes": [{"primitives": [strip | {"material": i}]} for i in places],
        "materials": materials,
        "textures": [{"source": i} for i in range(len(images))],
        "images": [{"uri": f"{name}.png"} for name in images],
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"uri": "squares.bin", "byteLength": len(data)}],
    }
    extensions = {name for material in materials for name in material.get("extensions", {})}
    if extensions:
        document["extensionsUsed"] = sorted(extensions)
    for name, samples in images.items():
        write_png(f"{name}.png", samples)
    Path("squares.bin").write_bytes(data)
    return document


def metal_rough(color=None, packed=None, normal=None, **factors):
    """A material. Its textures are given by index, or as whole objects."""

    def slot(key, value):
        return {} if value is None else {key: {"index": value} if type(value) is int else value}

    block = slot("baseColorTexture", color) | slot("metallicRoughnessTexture", packed) | factors
    return {"pbrMetallicRoughness": block} | slot("normalTexture", normal)


def write_glb(path, document, binary, more=b""):
    text = json.dumps(document).encode()
    text, binary = text + b" " * (-len(text) % 4), binary + bytes(-len(binary) % 4)
    chunks = struct.pack("<I4s", len(text), b"JSON") + text
    chunks += struct.pack("<I4s", len(binary), b"BIN") + binary + more
    Path(path).write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)
    return path


class Glb:
    def __init__(self, path):
        self.whole = Path(path).read_bytes()
        magic, version, length, size, kind = struct.unpack_from("<4sIII4s", self.whole)
        assert (magic, version, length, kind) == (b"glTF", 2, len(self.whole), b"JSON")
        assert size % 4 == 0 and length % 4 == 0
        self.text = self.whole[20 : 20 + size].decode()
        self.json = json.loads(self.text)
        self.binary = b""
        if "buffers" in self.json:
            binary_size, kind = struct.unpack_from("<I4s", self.whole, 20 + size)
            assert kind == b"BIN\0" and 0 <= binary_size - self.json["buffers"][0]["byteLength"] < 4
            self.binary = self.whole[28 + size :][:binary_size]

    def range(self, place):
        assert place["buffer"] == 0
        found = self.binary[place.get("byteOffset", 0) :][: place["byteLength"]]
        assert len(found) == place["byteLength"]
        return found

    def view(self, index):
        return self.range(self.json["bufferViews"][index])

    def image(self, index):
        return self.view(self.json["images"][index]["bufferView"])

    def slot(self, key, material=0):
        """The index of the cooked image that a material's slot shows."""
        found = self.json["materials"][material]
        blocks = [
            found,
            found.get("pbrMetallicRoughness", {}),
            *found.get("extensions", {}).values(),
        ]
        texture = self.json["textures"][next(b[key]["index"] for b in blocks if key in b)]
        assert "source" not in texture
        return texture["extensions"][BASIS]["source"]

    def is_srgb(self, key, material=0):
        file = self.image(self.slot(key, material))
        return file[struct.unpack_from("<I", file, 48)[0] + 14] == 2

    def levels(self, key, material=0):
        """Each level's RGBA, from 0 to 255."""
        file = self.image(self.slot(key, material))
        Path("slot.ktx2").write_bytes(file)
        run("unpack", "slot.ktx2", "-o", "slot/l.png")
        names = ["l"] + [f"l_mip{k}" for k in range(1, struct.unpack_from("<I", file, 40)[0])]
        return [read_png(f"slot/{name}.png").astype(float) for name in names]


def cook_model(document, *words):
    run("cook", write_json("m.gltf", document), "--profile", "gltf", "-o", "out", *words)
    return Glb("out/m.glb")

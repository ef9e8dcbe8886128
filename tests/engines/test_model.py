"""A cooked model in each engine, against its source in the same engine."""

import numpy as np
import pytest

from engine import gltf_errors, run_page
from gltf_files import cook_model, metal_rough, square_model
from support import bumpy_normals, smooth_noise, solid, to_srgb, unit

SIDE, FAR = 64, 8


@pytest.fixture
def model(rng):
    """Squares of paint, of bumpy metal with factors, of clear coat, of a cut-out, and of light."""
    coat = {"clearcoatFactor": 1, "clearcoatRoughnessFactor": 0.6, "clearcoatTexture": {"index": 1}}
    coat |= {"clearcoatRoughnessTexture": {"index": 1}, "clearcoatNormalTexture": {"index": 2}}
    turned = {
        "index": 0,
        "texCoord": 1,
        "extensions": {"KHR_texture_transform": {"scale": [1, -1]}},
    }
    factors = {"baseColorFactor": [0.9, 0.6, 0.3, 1], "roughnessFactor": 0.8}
    materials = [
        metal_rough(0, metallicFactor=0),
        metal_rough(packed=3, normal={"index": 4, "scale": 0.7}, **factors),
        metal_rough(turned, metallicFactor=0) | {"extensions": {"KHR_materials_clearcoat": coat}},
        metal_rough(5, metallicFactor=0) | {"alphaMode": "MASK"},
        metal_rough(baseColorFactor=[0, 0, 0, 1]) | {"emissiveFactor": [1, 1, 1]},
    ]
    materials[4]["emissiveTexture"] = {"index": 0}
    leaves = solid((60, 160, 40, 0), SIDE)
    leaves[..., 3] = 255 * (rng.random((SIDE, SIDE)) < 0.3)
    ridge = np.array([[0.2, 0.3, 1], [-0.2, -0.3, 1]])
    document = square_model(
        materials,
        color=(230, 40, 20) + (-200, 120, 220) * smooth_noise(rng, SIDE, SIDE, 1, cell=16),
        coat=120 + 130 * smooth_noise(rng, SIDE, SIDE, 3, cell=16),
        ripples=bumpy_normals(rng, SIDE, SIDE, slope=0.2),
        packed=solid((255, 90, 255), SIDE),
        bumps=127.5 * (np.tile(unit(ridge), (SIDE, SIDE // 2, 1)) + 1),
        leaves=leaves,
    )
    document["extensionsUsed"].append("KHR_texture_transform")

    # Filament's web build does not draw the strips, so they become lists of triangles.
    np.array([0, 1, 2, 2, 1, 3], "<u2").tofile("indices.bin")
    document["buffers"].append({"uri": "indices.bin", "byteLength": 12})
    document["bufferViews"].append({"buffer": 1, "byteLength": 12})
    indices = {"bufferView": len(document["bufferViews"]) - 1, "componentType": 5123, "count": 6}
    for mesh in document["meshes"]:
        mesh["primitives"][0] |= {"indices": len(document["accessors"]), "mode": 4}
    document["accessors"].append(indices | {"type": "SCALAR"})
    return document


def shown(radiance):
    return 255 * to_srgb(radiance / (1 + radiance))


def errors_by_square(codes, truth):
    squares = np.split(codes - truth, codes.shape[1] // len(codes), axis=1)
    return [np.sqrt(np.mean(square**2)) for square in squares]


def draw_in_three_js(model):
    """The source's radiance near and far, and then the cooked model's."""
    cook_model(model)
    assert gltf_errors("out/m.glb") == []
    count = len(model["materials"])
    request = {"files": ["m.gltf", "out/m.glb"], "squares": count, "sides": [SIDE, FAR]}
    source, cooked = run_page("three_model", request)
    assert set(source["levels"]) == {0} and set(cooked["levels"]) == {7}

    def pictures(answer):
        return [
            np.reshape(picture, (side, count * side, 4))[..., :3]
            for side, picture in zip(request["sides"], answer["pictures"])
        ]

    return *pictures(source), *pictures(cooked)


def far_errors(far, truth):
    step = SIDE // FAR
    return errors_by_square(shown(far), shown(truth.reshape(FAR, step, -1, step, 3).mean((1, 3))))


def test_ridged_metal_is_truer_from_afar_than_with_three_js_mips(model):
    truth, source_far, _, far = draw_in_three_js(model)
    assert far_errors(far, truth)[1] < 0.7 * far_errors(source_far, truth)[1]


def test_three_js_draws_a_cooked_model_as_its_source(model):
    truth, source_far, near, far = draw_in_three_js(model)
    assert min(errors_by_square(0 * truth, shown(truth))) > 30
    assert max(errors_by_square(shown(near), shown(truth))) < 4
    assert max(far_errors(far, truth)[::2]) < 6  # a whole picture in four blocks

    def leaf_cover(picture):
        return (np.split(picture, len(model["materials"]), axis=1)[3][..., 1] > 0).mean()

    assert leaf_cover(source_far) < 0.1 and leaf_cover(far) == pytest.approx(0.3, abs=0.08)


def test_filament_draws_a_cooked_model_as_its_source(model):
    cook_model(model)
    count = len(model["materials"])
    source, cooked = (
        np.reshape(run_page("filament_model", request), (SIDE, count * SIDE, 4))[..., :3]
        for request in (
            {"file": f, "squares": count, "side": SIDE} for f in ("m.gltf", "out/m.glb")
        )
    )
    assert min(errors_by_square(0 * source, source)) > 30
    # Filament adds more noise than three.js does, but no colour may shift.
    assert max(errors_by_square(cooked, source)) < 8
    shifts = [np.abs(square.mean((0, 1))).max() for square in np.split(cooked - source, count, 1)]
    assert max(shifts) < 2

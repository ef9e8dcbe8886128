"""UASTC, against the Khronos Data Format Specification and Basis Universal's own transcoder."""

import hashlib
import itertools
import shutil
import struct
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from support import bumpy_normals, corpus, degrees_between, files_in, instruction_sets, normals_of
from support import read_png, refusal, results, run, shell, smooth_noise, write_material, write_png
from test_containers import read_ktx2

QUALITIES = ["fast", "default", "best"]

# Each mode's code and its length, from the specification.
CODES = [(0x01, 4), (0x35, 6), (0x1D, 5), (0x03, 5), (0x13, 5), (0x0B, 5), (0x1B, 5), (0x07, 5)]
CODES += [(0x17, 5), (0x0F, 5), (0x02, 3), (0x00, 2), (0x06, 3), (0x1F, 5), (0x0D, 5), (0x05, 7)]
CODES += [(0x15, 6), (0x25, 6), (0x09, 4)]
PATTERNS = {2: 30, 3: 11, 4: 30, 7: 19, 9: 30, 16: 30}
SOLID = 8


def fields_of(mode):
    """The position and width of each field that comes before the endpoints."""
    rich, alpha = mode not in (10, 11, 12), 9 <= mode <= 17
    widths = {"mode": CODES[mode][1], "bc1": 1 + rich, "flip": 1, "differential": 1}
    widths |= {"table0": 3, "table1": 3, "bias": 5 * rich}
    widths |= {"alpha_table": 4 * alpha, "multiplier": 4 * alpha}
    widths["pattern"] = (PATTERNS.get(mode, 1) - 1).bit_length()
    if mode == SOLID:
        widths = {"mode": 5, "rgba": 32, "differential": 1, "table0": 3, "selector": 2}
        widths |= {"red": 5, "green": 5, "blue": 5}
    return dict(zip(widths, zip(itertools.accumulate([0, *widths.values()]), widths.values())))


def parse(block):
    bits = int.from_bytes(block, "little")
    mode = next(m for m, (code, length) in enumerate(CODES) if bits % 2**length == code)
    found = {name: (bits >> at) % 2**size for name, (at, size) in fields_of(mode).items() if size}
    return found | {"mode": mode}


def arbitrary_block(mode, number, **values):
    bits = int.from_bytes(hashlib.md5(b"%d %d" % (mode, number)).digest(), "little")
    valid = {"pattern": number % PATTERNS.get(mode, 1), "multiplier": 1 + number % 15}
    for name, value in (valid | {"mode": CODES[mode][0]} | values).items():
        at, size = fields_of(mode).get(name, (0, 0))
        bits += (value % 2**size - (bits >> at) % 2**size) << at
    return bits.to_bytes(16, "little")


def encode(image, *words, role="data", **options):
    write_png("in.png", image)
    words = ("--as", role, "--format", "uastc", "--levels", 1, "-o", "t.ktx2", *words)
    run("pack", "in.png", *words, **options)
    return read_ktx2("t.ktx2")[2][0][1]


def decoded():
    run("unpack", "t.ktx2", "-o", "out.png")
    return read_png("out.png")


def decode_row(blocks, role="data"):
    size = len(encode(np.zeros((4, 4 * len(blocks), 3)), role=role))
    Path("t.ktx2").write_bytes(Path("t.ktx2").read_bytes()[:-size] + b"".join(blocks))
    return decoded()


def psnr(got, wanted):
    return 10 * np.log10(255**2 / np.mean((got - wanted) ** 2.0))


def varied_image(rng):
    """Bands that suit different modes: smooth, noisy, grey, cut out, translucent and flat."""
    image = np.rint(255 * smooth_noise(rng, 80, 48, 4, cell=9))
    image[8:16] = rng.integers(256, size=(8, 80, 4))
    image[16:24, :, :3] = image[16:24, :, :1]
    image[:20, :, 3] = 255
    image[24:32, :, 3] = np.clip(8 * image[24:32, :, 3] - 900, 0, 255)
    image[40:] = np.kron(rng.integers(256, size=(2, 20, 4)), np.ones((4, 4, 1)))
    return image


# The start of the SHA-256 of each mode's 64 blocks as RGBA, from the transcoder in three.js r187.
DIGESTS = """
2a5a1ac3 ff219b12 ca9eb55d e992a456 5469425d f7ccdb52 e65fc754 07bbac30 2a3d0487 639c5cfe
bec4ff6a 2f3e600c 37997325 d163ae7e d75aa648 da8f2129 75b454f3 2e0ae7f8 ef15be98
"""


def test_every_mode_decodes_as_in_basis_universals_transcoder():
    image = decode_row([arbitrary_block(mode, n) for mode in range(19) for n in range(64)])
    parts = np.split(image.astype(np.uint8), 19, axis=1)
    assert [hashlib.sha256(part.tobytes()).hexdigest()[:8] for part in parts] == DIGESTS.split()


def test_srgb_blends_are_rounded_to_nearest():
    """Mode 1, from 0 to 100 with weights of 21/64: 32.8, which the linear rule cuts to 32."""
    ends, weights = 0x640064006400, int("01" * 15 + "0", 2)
    block = (0x35 | ends << 21 | weights << 69).to_bytes(16, "little")
    assert list(decode_row([block], "color")[1, 1]) == [33, 33, 33, 255]
    assert list(decode_row([block], "data")[1, 1]) == [32, 32, 32, 255]


def test_invalid_blocks_are_magenta():
    blocks = [b"\x45" + bytes(15), arbitrary_block(10, 0, multiplier=0)]
    blocks += [arbitrary_block(mode, 0, pattern=count) for mode, count in PATTERNS.items()]
    assert np.all(decode_row(blocks) == [255, 0, 255, 255])


@pytest.mark.parametrize("mode", [0, 1, 5, 8, 12, 14, 15])
def test_one_line_that_the_format_can_hold_comes_back_closely(mode):
    image = decode_row([arbitrary_block(mode, n) for n in range(32)])
    encode(image, "--quality", "best")
    assert np.median(np.abs(decoded() - image)) == 0 and np.abs(decoded() - image).mean() < 1


@pytest.mark.parametrize("mode", [2, 3, 4, 6, 7, 9, 11, 13, 16, 17])
def test_several_lines_that_the_format_can_hold_are_found(mode):
    image = decode_row([arbitrary_block(mode, n) for n in range(32)])
    blocks = encode(image, "--quality", "best")
    found = [parse(blocks[at : at + 16])["mode"] for at in range(0, len(blocks), 16)]
    assert found.count(mode) >= 16 and np.median(np.abs(decoded() - image)) <= 1


@pytest.mark.parametrize("role", ["color", "data"])
def test_more_effort_is_better_and_alpha_of_0_or_255_is_exact(rng, role):
    image, scores = varied_image(rng), []
    extreme = image[..., 3] % 255 == 0
    for quality in QUALITIES:
        encode(image, "--quality", quality, role=role)
        got = decoded()
        assert np.array_equal(got[extreme, 3], image[extreme, 3])
        assert np.array_equal(got[40:], image[40:])
        scores.append(psnr(got[16:], image[16:]))
    assert 30 < scores[0] < scores[1] < scores[2]


def test_normals_and_perceptual_weights_each_win_by_their_own_measure(rng):
    def error(image, measure, *words, role):
        encode(image, *words, role=role)
        return np.mean(measure(decoded()[..., :3], image) ** 2)

    def angle(a, b):
        return degrees_between(normals_of(a / 255), normals_of(b / 255))

    def luma(a, b):
        return (a - b) * np.sqrt([0.299, 0.587, 0.114])

    normals, colors = bumpy_normals(rng, 32, 32, 1.5), np.rint(255 * smooth_noise(rng, 32, 32, 3))
    assert error(normals, angle, role="normal") < error(normals, angle, role="data")
    assert error(colors, luma, "--perceptual", role="color") < error(colors, luma, role="color")


@pytest.mark.parametrize("quality", QUALITIES)
@pytest.mark.parametrize("role", ["color", "normal"])
def test_bytes_depend_on_neither_instruction_set_nor_neighbours(rng, role, quality):
    blocks = varied_image(rng).reshape(12, 4, 20, 4, 4).swapaxes(1, 2).reshape(240, 4, 4, 4)
    order, words = rng.permutation(240), ("--quality", quality, "--edges", "clamp")
    in_order = np.frombuffer(encode(np.hstack(blocks), *words, role=role), "V16")
    for name in instruction_sets():
        got = encode(np.hstack(blocks[order]), *words, role=role, env={"BURNISH_SIMD": name})
        assert got == in_order[order].tobytes(), name


ETC_TABLES = np.transpose([[2, 5, 9, 13, 18, 24, 33, 47], [8, 17, 29, 42, 60, 80, 106, 183]])
ETC_TABLES = np.hstack([-ETC_TABLES[:, ::-1], ETC_TABLES])


def bias_steps(bias):
    """For each half and channel."""
    one = {2: -1, 5: -2, 6: -3, 7: 1, 11: 2, 15: 3, 18: -4, 19: -5, 20: -6, 21: 4, 24: 5, 8: 6}
    both = {10: (-2, -2), 27: (-1, 0), 28: (1, -1), 29: (0, 1), 30: (0, -1), 31: (1, 0)}
    if bias in one:
        return (np.sign(one[bias]) * (np.arange(6) == abs(one[bias]) - 1)).reshape(2, 3)
    if bias in both:
        return np.repeat(both[bias], 3).reshape(2, 3)
    return np.tile(bias // np.array([1, 3, 9]) % 3 - 1, (2, 1))


def expand(codes, differential):
    return codes << 3 | codes >> 2 if differential else 17 * codes


def etc_errors(texels, flip, differential, bias):
    """For each half and table, by the specification's steps for a transcoder."""
    halves = (texels if flip else texels.swapaxes(0, 1))[..., :3].reshape(2, 8, 3)
    limit = 31 if differential else 15
    codes = (halves.sum(1) * limit + 1020) // 2040
    if bias is not None:
        codes = codes + bias_steps(bias) + (codes == 0) - (codes == limit)
        codes[codes < 0] = 3
    if differential:
        codes[1] = codes[0] + np.clip(codes[1] - codes[0], -4, 3)
    palettes = np.clip(expand(codes, differential)[:, None, None] + ETC_TABLES[..., None], 0, 255)
    return ((palettes[:, :, None] - halves[:, None, :, None]) ** 2).sum(-1).min(-1).sum(-1)


def hinted_blocks(image):
    data = encode(image)
    texels = decoded().reshape(-1, 4, image.shape[1] // 4, 4, 4).swapaxes(1, 2).reshape(-1, 4, 4, 4)
    return [(parse(data[16 * i : 16 * i + 16]), block) for i, block in enumerate(texels)]


def test_etc_hints_beat_the_best_transcode_without_a_bias(rng):
    ours = unbiased = 0
    for hints, texels in hinted_blocks(smooth_noise(rng, 64, 32, 1, 3) * [255, 200, 150]):
        errors = etc_errors(texels, hints["flip"], hints["differential"], hints.get("bias"))
        ours += errors[0, hints["table0"]] + errors[1, hints["table1"]]
        kinds = itertools.product((0, 1), (0, 1), [None])
        unbiased += min(etc_errors(texels, *kind).min(1).sum() for kind in kinds)
    assert ours < unbiased


def test_solid_blocks_carry_the_nearest_etc_block(rng):
    colors = [[0, 0, 0], [255, 255, 255], [255, 0, 128], *rng.integers(256, size=(29, 3))]
    for hints, texels in hinted_blocks(np.kron([colors], np.ones((4, 4, 1)))):
        color, codes = texels[0, 0, :3], np.array([hints[c] for c in ("red", "green", "blue")])
        got = expand(codes, hints["differential"]) + ETC_TABLES[hints["table0"], hints["selector"]]
        least = min(
            ((np.clip(values[:, None] + amount, 0, 255) - color) ** 2).min(0).sum()
            for values in (expand(np.arange(32), True), expand(np.arange(16), False))
            for amount in ETC_TABLES.flat
        )
        assert ((np.clip(got, 0, 255) - color) ** 2).sum() <= least + 3


EAC_TABLES = "258e 269c 147c 135c 257b 268a 367a 247a 1579 1479 1379 1469 2369 0129 3578 2468"


def test_eac_hints_keep_alpha_close_and_its_extremes_exact(rng):
    for hints, texels in hinted_blocks(varied_image(rng)[16:40]):
        alpha = texels[..., 3].flatten()
        low, high = alpha.min(), alpha.max()
        if low == high:
            assert (hints.get("alpha_table", 13), hints.get("multiplier", 1)) == (13, 1)
            continue
        amounts = np.array([int(digit, 16) for digit in EAC_TABLES.split()[hints["alpha_table"]]])
        base = np.rint(low + (high - low) * (amounts[3] + 1) / (2 * amounts[3] + 1))
        palette = np.clip(base + hints["multiplier"] * np.r_[amounts, -1 - amounts], 0, 255)
        misses = np.abs(palette - alpha[:, None]).min(1)
        assert not misses[alpha % 255 == 0].any() and misses.mean() <= 1 + (high - low) / 16


def test_bc1_takes_a_block_as_it_is_only_where_that_is_good():
    ramp = np.tile(np.array([0, 85, 170, 255])[:, None], (4, 1, 3))
    two_lines = np.dstack([ramp[..., 0], ramp[..., 0].T, np.zeros((4, 4))])
    (exact, _), (poor, _) = hinted_blocks(np.hstack([ramp, two_lines]))
    assert (exact["bc1"], poor["bc1"]) == (3, 0)


@pytest.mark.parametrize("zstd", [[], ["--zstd"]])
@pytest.mark.parametrize("role, channels", [("color", 3), ("color", 4), ("normal", 3)])
def test_the_descriptor_is_what_gltf_requires(rng, role, channels, zstd):
    encode(255 * smooth_noise(rng, 12, 8, channels), *zstd, role=role)
    header, descriptor, _ = read_ktx2("t.ktx2")
    primaries, transfer = (1, 2) if role == "color" else (0, 1)
    assert header == [0, 1, 12, 8, 0, 0, 1, 1, 2 * len(zstd)]
    assert list(descriptor[12:21]) == [166, primaries, transfer, 0, 3, 3, 0, 0, 16]
    assert descriptor[28:] == struct.pack("<H2B3I", 0, 127, 3 * (channels == 4), 0, 0, 2**32 - 1)
    if shutil.which("ktx"):
        shell("ktx", "validate", "--gltf-basisu", "t.ktx2")


def test_what_cannot_be_written_or_read_is_explained():
    words = ("pack", write_png("in.png", np.zeros((6, 4, 3))), "--as", "color", "--format", "uastc")
    assert "DDS cannot hold uastc" in refusal(*words, "-o", "t.dds") and not Path("t.dds").exists()
    assert "not multiples of 4" in run(*words, "-o", "t.ktx2").stderr
    data = bytearray(Path("t.ktx2").read_bytes())
    data[44], data[struct.unpack_from("<I", data, 48)[0] + 12] = 1, 163
    Path("t.ktx2").write_bytes(data)
    assert "ETC1S is not read" in refusal("info", "t.ktx2")


def test_a_cook_writes_it_and_the_other_commands_read_it(rng):
    words = ("--container", "ktx2", "--format", "uastc")
    run("cook", write_material("m", rng), "-o", "out", "--zstd", *words)
    formats = [found["format"] for found in results("info", *Path("out").glob("*.ktx2"))]
    assert formats == ["uastc"] * len(files_in("out")) and formats
    run("preview", "m", "--cooked", "out", "--container", "ktx2", "--size", 8, "-o", "p.png")
    run("compare", "m/m_albedo.png", "out/m_albedo.ktx2")


def test_the_corpus_reaches_basis_universals_second_level():
    scores, words = [], ("--as", "color", "--format", "uastc", "--levels", 1)
    for pattern in ("*/*_albedo.jpg", "boombox/*_baseColor.png", "panel/*_baseColor.png"):
        for file in corpus("materials").glob(pattern):
            image = np.asarray(Image.open(file).convert("RGB"))
            Image.fromarray(image).save("in.tga")
            run("pack", "in.tga", *words, "-o", "t.ktx2")
            run("unpack", "t.ktx2", "-o", "out.tga")
            scores.append(psnr(np.asarray(Image.open("out.tga"))[..., :3].astype(int), image))
    assert len(scores) == 6 and np.mean(scores) >= 45.4

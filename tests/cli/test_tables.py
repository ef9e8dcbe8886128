"""One coloured metal in the forms that people bring, which must all give one colour."""

import json
from pathlib import Path

import numpy as np
import pytest

from support import corpus, refusal, results, run

NM = np.arange(350, 851, 20.0)
N = np.round(1.4 - 1.2 / (1 + np.exp((560 - NM) / 25)), 3)
K = np.round(1.9 + ((NM - 350) / 280) ** 2, 3)
EV = 1239.841984 / NM


def rows(*columns, between=","):
    return "".join(between.join(f"{cell:.9g}" for cell in row) + "\n" for row in zip(*columns))


CLEAN = "wavelength (nm),n,k\n" + rows(NM, N, K)


def save(text, name="t.txt"):
    Path(name).write_bytes(text if isinstance(text, bytes) else text.encode())
    return name


def read(text, *words, name="t.txt"):
    return results("f0", save(text, name), *words)[0]


def page(*entries):
    items = "".join("  - " + entry.strip().replace("\n", "\n    ") + "\n" for entry in entries)
    return "REFERENCES: |\n    None.\nDATA:\n" + items + "CONDITIONS:\n    temperature: 293\n"


def tabulated(kind, *columns):
    return f"type: tabulated {kind}\ndata: |\n    " + rows(*columns, between=" ").replace(
        "\n", "\n    "
    )


def formula(number, coefficients, span="0.2 2"):
    listed = " ".join(map(str, coefficients))
    return f"type: formula {number}\nwavelength_range: {span}\ncoefficients: {listed}"


@pytest.fixture
def clean():
    color = read(CLEAN, name="clean.csv")["linear_unclipped"]
    assert color[0] > color[2] + 0.3
    return pytest.approx(color, abs=2e-5)


GERMAN = "Kupfer, 20 °C;;\n;;\nWellenlänge [µm];n;k\n" + rows(NM / 1000, N, K, between=";").replace(
    ".", ","
)
FORMS = {
    "filmetrics": "Wavelength(nm)\tn\tk\r\n" + rows(NM, N, K, between="\t").replace("\n", "\r\n"),
    "old mac": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "upper case": CLEAN.upper(),
    "luxpop": "; a metal\n;  Lambda (A)   n   k\n" + rows(NM * 10, N, K, between="   "),
    "words in labels": "Photon energy (eV) Refractive index Extinction coefficient\n"
    + rows(EV, N, K, between=" "),
    "labels in a comment": "# n and k of a metal\n# wl, n, k\n"
    + rows(NM / 1000, N, K, between=" "),
    "wavenumbers": "Wavenumber (cm⁻¹),n,k\n" + rows(1e7 / NM, N, K),
    "greek": "λ/Å,η,κ\n" + rows(NM * 10, N, K),
    "row of units": "Lambda,n,k\neV,,\n".replace("Lambda", "Energy") + rows(EV, N, K),
    "ellipsometer": "A metal\neV\ne1e2\n" + rows(EV, N**2 - K**2, 2 * N * K, between=" "),
    "permittivity": "wavelength_nm,ε″,ε′\n" + rows(NM, 2 * N * K, N**2 - K**2),
    "parts of permittivity": "wl,Re(eps),Im(eps)\n" + rows(NM, N**2 - K**2, 2 * N * K),
    "parts of the index": "wl,Re(n),Im(n)\n" + rows(NM, N, K),
    "negative k": "nm,n,k\n" + rows(NM, N, -K),
    "reordered": 'k,"Wavelength, µm",n\n' + rows(K, NM / 1000, N),
    "extra columns": "No,Temp (K),nm,n,n error,k,R\n"
    + rows(range(99), NM * 0 + 293, NM, N, N / 99, K, N),
    "two blocks": "wl,n\n" + rows(NM / 1000, N) + "\nwl,k\n" + rows(NM / 1000, K),
    "two blocks with remarks": (
        "wl,n\n" + rows(NM / 1000, N) + "wl,k\n" + rows(NM / 1000, K)
    ).replace("\n", ",x\n"),
    "side by side": "wl\tn\twl\tk\n" + rows(NM / 1000, N, NM[::-1] / 1000, K[::-1], between="\t"),
    "title and footer": "Sample 12,1972,20\n\n" + CLEAN + "\nMeasured in air\n",
    "empty first column": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "quoted": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "quoted decimal commas": "".join(
        '"' + line.replace(",", '","').replace(".", ",") + '"\n' for line in CLEAN.splitlines()
    ),
    "label on two lines": CLEAN.replace("wavelength (nm)", '"Wavelength\n(nm)"'),
    "thousands": "Å;n;k\n" + "".join(f"{a * 10:,.1f};{n};{k}\n" for a, n, k in zip(NM, N, K)),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "yaml nk": page(tabulated("nk", NM / 1000, N, K)),
    "yaml n and k": page(tabulated("n", NM / 1000, N), tabulated("k", NM / 1000, K)),
    "sopra": f"4 350 850 {len(NM) - 1}\n" + rows(N, K, between=" ") + "A remark\n",
    "sopra um": f"2 0.85 0.35 {len(NM) - 1}\n" + rows(N[::-1], K[::-1], between="\t"),
    **{
        f"german {name}": GERMAN.encode(name)
        for name in ("cp1252", "utf-8-sig", "utf-16", "utf-16-le")
    },
    **{f"bare {scale}": rows(NM * scale, N, K, between=" ") for scale in (1, 1e-3, 1e-9)},
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_clean_colour_without_a_warning(clean, form):
    result = read(FORMS[form])
    assert (result["linear_unclipped"], result["warnings"]) == (clean, [])


def test_rows_come_in_any_order(clean, rng):
    for _ in range(5):
        order = rng.permutation(len(NM))
        assert read("nm,n,k\n" + rows(NM[order], N[order], K[order]))["linear_unclipped"] == clean


def test_standard_input(clean):
    assert results("f0", "-", input=CLEAN)[0]["linear_unclipped"] == clean
    assert "standard input:2" in refusal("f0", "-", input="nm,n,k\n400,x,1\n")


def test_spd_pairs(clean):
    save("# eta\n" + rows(NM, N, between=" "), "m.eta.spd")
    assert "m.k.spd" in refusal("f0", "m.eta.spd")
    save(rows(NM, K, between=" ").replace("\n", " ", 3), "m.k.spd")
    assert [row["linear_unclipped"] for row in results("f0", "m.eta.spd", "m.k.spd")] == [
        clean,
        clean,
    ]


@pytest.mark.parametrize("values, unit", [(EV, "ev"), (NM * 10, "angstrom"), (1e7 / NM, "cm-1")])
def test_a_doubtful_unit_is_announced(clean, values, unit):
    result = read(rows(values, N, K))
    assert result["linear_unclipped"] == clean and f"read as {unit}" in result["warnings"][0]


def test_two_plausible_units_are_not_guessed_between(clean):
    text = rows(NM / 1000, N, K) + "12,1,9\n"
    assert "both in um and in ev" in refusal("f0", save(text))
    assert read(text, "--unit", "um")["linear_unclipped"] == clean
    assert read("eV,n,k\n" + text, "--unit", "um")["linear_unclipped"] == clean


def test_partial_coverage_warns_with_its_share():
    result = read("nm,n,k\n" + rows(NM[NM > 440], N[NM > 440], K[NM > 440]))
    assert 0.15 < result["extrapolated"] < 0.25  # z-bar has half its weight below 450 nm
    assert f"450-850 nm, so {100 * result['extrapolated']:.1f}%" in result["warnings"][0]


@pytest.mark.parametrize(
    "text, said",
    [
        ("nm,n\n360,1.5\n830,1.5\n", "there is no k"),
        ("nm,n,k\n200,1,2\n2000,1,2\n", "no values between 200 and 2000"),
        (CLEAN.replace(f"{N[5]},", ",", 1), "the first on line 7"),
        ("波长,折射率,消光系数\n" + rows(NM, N, K), "not understood"),
    ],
)
def test_warnings(text, said):
    assert said in run("f0", save(text)).stderr


UM = NM / 1000
C = [0.1, 0.9, 0.02, 0.3, 0.01, 0.004, 2, 0.1, 1.5, -0.01, 2]


@pytest.mark.parametrize(
    "number, coefficients, index",
    [
        (
            1,
            C[:5],
            lambda u: np.sqrt(
                1.1 + 0.9 * u**2 / (u**2 - 0.02**2) + 0.3 * u**2 / (u**2 - 0.01**2)
            ),
        ),
        (
            2,
            C[:5],
            lambda u: np.sqrt(
                1.1 + 0.9 * u**2 / (u**2 - 0.02) + 0.3 * u**2 / (u**2 - 0.01)
            ),
        ),
        (3, [2.2, -0.1, 2, 0.05, -2], lambda u: np.sqrt(2.2 - 0.1 * u**2 + 0.05 / u**2)),
        (
            4,
            [2, 0.1, 0, 0.2, 2, 0.5, 2, 9, 1, -0.1, 2],
            lambda u: np.sqrt(
                2 + 0.1 / (u**2 - 0.04) + 0.5 * u**2 / (u**2 - 9) - 0.1 * u**2
            ),
        ),
        (5, [1.5, 0.02, -2, 0.001, -4], lambda u: 1.5 + 0.02 / u**2 + 0.001 / u**4),
        (6, [0.1, 20, 60], lambda u: 1.1 + 20 / (60 - u**-2)),
        (
            7,
            [2, 0.05, 0.002, -0.1, 0.2, -0.3],
            lambda u: 2
            + 0.05 / (u**2 - 0.028)
            + 0.002 / (u**2 - 0.028) ** 2
            - 0.1 * u**2
            + 0.2 * u**4
            - 0.3 * u**6,
        ),
        (
            8,
            [0.3, 0.1, 0.05, -0.02],
            lambda u: np.sqrt(3 / (0.7 - 0.1 * u**2 / (u**2 - 0.05) + 0.02 * u**2) - 2),
        ),
        (
            9,
            [2.5, 0.05, 0.03, 0.2, 0.5, 0.1],
            lambda u: np.sqrt(
                2.5 + 0.05 / (u**2 - 0.03) + 0.2 * (u - 0.5) / ((u - 0.5) ** 2 + 0.1)
            ),
        ),
    ],
)
def test_each_dispersion_formula_with_tabulated_k(number, coefficients, index):
    um = np.arange(360, 831) / 1000
    expected = read("um,n,k\n" + rows(um, index(um), np.interp(um, UM, K / 9)))["linear"]
    assert read(page(formula(number, coefficients), tabulated("k", UM, K / 9)))[
        "linear"
    ] == pytest.approx(expected, abs=1e-6)


def test_a_formula_ignores_k_from_the_infrared():
    result = read(page(formula(5, [1.5]), tabulated("k", [8, 12], [2, 1])))
    assert result["linear"] == pytest.approx([0.04] * 3)


@pytest.mark.parametrize(
    "text, said",
    [
        (CLEAN.replace(f"{N[5]},", "1.2x2,", 1), "t.txt:7: n is '1.2x2'"),
        (CLEAN.replace("350,", "about 350,"), "t.txt:2: the wavelength is"),
        (CLEAN.replace(f"450,{N[5]},{K[5]}", "450,#N/A,#N/A"), "t.txt:7: n is '#N/A'"),
        (CLEAN.replace(f"450,{N[5]},{K[5]}", "n/a,n/a,n/a"), "t.txt:7"),
        (CLEAN.replace(f"{N[5]},", "1,385,", 1), "t.txt:7: 4 cells"),
        (CLEAN.replace(f"{N[5]},", "1385,", 1), "t.txt:7: n = 1385 is impossible"),
        (CLEAN.replace("450,", "#REF!,"), "t.txt:7: the wavelength is '#REF!'"),
        (CLEAN + "87O,#N/A,#N/A", "t.txt:28"),
        (CLEAN + "870,0.2", "t.txt:28: k is missing"),
        (CLEAN.replace(".", ","), "separate the cells with semicolons"),
        (GERMAN.replace("0,45;", "0.45;"), "t.txt:9: the wavelength is '0.45'"),
        (CLEAN + CLEAN, "a second table of n"),
        (CLEAN + rows(NM, N + 1, K), "appear twice"),
        ("nm,n,k\n1500,0.7,10\n1900,1.1,13\n", "covers 1500-1900 nm, and misses visible"),
        ("nm,n,k\n590,1,3\n900,1,4\n", "covers only 590-900 nm"),
        ("1500,0.7,10\n1900,1.1,13\n", "not visible light in any unit"),
        ("nm,n\n" + rows(NM, N), "add a k column"),
        ("nm,psi,delta\n" + rows(NM, N, K), "no column is labelled n"),
        ("nm,n (ordinary),n (extraordinary)\n" + rows(NM, N, K), "more than one column could be n"),
        ("Frequency (THz),n,k\n" + rows(NM, N, K), "unit is not one of"),
        (rows(NM, N, K, K), "4 columns and no labels"),
        (rows(np.sin(NM) + 2, NM, K), "may not come first"),
        ("1 1.3 4 108\n" + rows(N, K, between=" "), "promises 109 rows, but 26"),
        (page(tabulated("n2", [2], [1e-18])), "nonlinear index"),
        (page(tabulated("nk", UM, N, K)).replace("0.45 ", "0.45x "), "t.txt:11: '0.45x'"),
        (page(formula(3, [-1])), "no real index"),
        (page(formula(10, [1])), "unknown type"),
        (page(formula(5, [1.5], "1.1 1.65")), "covers 1100-1650 nm"),
        ("DATA:\n  - type: " + "[" * 100, "64 levels"),
        ("<!DOCTYPE html>", "web page"),
        (b"PK\x03\x04\x14\x00\x06\x00\x08\x00\x00\x00!\x00abcdefghijklmnop", "binary"),
        ("", "empty"),
    ],
    ids=lambda value: str(value)[-24:],
)
def test_refusals(text, said):
    assert said in refusal("f0", save(text))


def test_damage_gives_a_finite_colour_or_a_refusal(rng):
    names = []
    for number, form in enumerate(list(FORMS.values()) * 8):
        data = bytearray(form if isinstance(form, bytes) else form.encode())
        for at in rng.integers(len(data), size=rng.integers(1, 6)):
            data[at] = rng.choice(list(b'0.,;e-" \t\n#k\xff'))
        names.append(save(bytes(data), f"{number}.txt"))
    for result in results("f0", *names, status=2):
        assert (
            np.isfinite(result["linear_unclipped"]).all()
            if result["ok"]
            else result["name"] in result["error"]
        )


def test_the_corpus_tables():
    expected = json.loads(corpus("spectra/expected.json").read_text())
    got = results("f0", *(corpus("spectra") / name for name in expected), status=2)
    for (name, wanted), result in zip(expected.items(), got, strict=True):
        assert result.get("linear_unclipped") == (wanted and pytest.approx(wanted, abs=0.001)), name

#!/usr/bin/env python3
"""code_hash.py OUT.c DEPFILE ROOT: defines CODE_HASH (pipeline/keys.h) from the library's sources.

Any change to them makes every cooked texture stale, so no version number can be forgotten.
"""

import hashlib
import sys
from pathlib import Path


def main(output: Path, depfile: Path, root: Path) -> None:
    found = [file for kind in ("c", "h", "inl", "cpp") for file in root.glob(f"lib/**/*.{kind}")]
    files = sorted(found, key=Path.as_posix)
    digest = hashlib.sha256(b"".join(file.read_bytes().replace(b"\r", b"") for file in files))
    high, low = digest.hexdigest()[:16], digest.hexdigest()[16:32]
    definition = f"const Hash CODE_HASH = {{0x{high}u, 0x{low}u}};"
    output.write_text(f'#include "pipeline/keys.h"\n{definition}\n')
    names = [file.as_posix().replace(" ", "\\ ") for file in (output, *files)]
    depfile.write_text(f"{names[0]}: {' '.join(names[1:])}\n")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:4]))

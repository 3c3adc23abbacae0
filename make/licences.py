"""Prints the licence texts of the crates that are shipped. The argument is Rust's target."""

import json
import subprocess
import sys
from pathlib import Path

NAMES = ("LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "NOTICE", "UNLICENSE")


def cargo(*words: str) -> str:
    return subprocess.run(
        ["cargo", *words, "--locked"], stdout=subprocess.PIPE, check=True
    ).stdout.decode()


def main(target: str) -> None:
    tree = f"tree -p saoi-python -e normal,no-proc-macro --prefix none --target {target}"
    linked = {tuple(line.split()[:2]) for line in cargo(*tree.split()).splitlines()}
    metadata = cargo("metadata", "--format-version", "1", "--filter-platform", target)

    print("saoi contains Rust's standard library (MIT OR Apache-2.0) and these crates.\n")
    # Many crates have the same text, which stands once.
    texts: dict[str, list[str]] = {}
    for crate in json.loads(metadata)["packages"]:
        if crate["source"] and (crate["name"], "v" + crate["version"]) in linked:
            name = f"{crate['name']} {crate['version']}"
            print(f"{name}: {crate['license']}. {', '.join(crate['authors'])}".strip())
            for path in sorted(Path(crate["manifest_path"]).parent.iterdir()):
                if path.is_file() and path.name.upper().startswith(NAMES):
                    texts.setdefault(path.read_text("utf-8").strip(), []).append(name)
    for text, names in texts.items():
        print(f"\n{'=' * 80}\n{', '.join(names)}\n{'=' * 80}\n\n{text}")


main(sys.argv[1])

#!/usr/bin/python3
"""Writes gallery.md and its pictures, from the examples of the adrift that is named.

    gallery.py ADRIFT [EXAMPLE ...]        (apt-get install python3-pil)

With some examples named, the other pictures are kept.
"""
import json
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

DOCS = Path(__file__).resolve().parent
LARGEST = (640, 480)
HEAD = """# Gallery

`adrift new NAME` writes an example with any data that it needs, and the command beside it makes its picture.

| Example | Picture |
|---|---|
"""


def main():
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    tool, wanted = Path(sys.argv[1]).resolve(), sys.argv[2:]
    with tempfile.TemporaryDirectory() as folder:
        def adrift(*words):
            return json.loads(subprocess.run([tool, *words, "--json"], cwd=folder, check=True, stdout=subprocess.PIPE).stdout)

        rows = []
        for example in adrift("new"):
            name, command = example["name"], adrift("new", example["name"])["command"]
            picture = f"images/gallery/{name}.png"
            if name in wanted or not wanted:
                words = shlex.split(command)[1:]
                adrift(*words)
                image = Image.open(Path(folder, next(word for word in reversed(words) if word.endswith(".png")))).convert("RGB")
                image.thumbnail(LARGEST, Image.LANCZOS)
                image.quantize(128, Image.FASTOCTREE).save(DOCS / picture, optimize=True)
            rows.append(f"| [**{name}**](../examples/{name}.toml). {example['summary']}<br><br>`{command}` | ![{name}]({picture}) |\n")
    (DOCS / "gallery.md").write_text(HEAD + "".join(rows))


main()

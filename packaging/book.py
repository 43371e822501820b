"""The hooks by which MkDocs lets jamlab draw the manual's pictures, and runs its notebooks.

In a page, `<!-- picture: ARGUMENTS | Caption -->` becomes the figure of `jamlab render ARGUMENTS`, and
`<!-- gallery -->` a picture of each preset. A page with `<!-- run -->` gets the output of its Python blocks.
"""

import base64
import hashlib
import html
import os
import re
import shlex
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files
from nbclient import NotebookClient
from ziamath.zmath import Latex

import jamlab

NOTEBOOKS = Path(__file__).parents[1] / "notebooks"
PICTURE = re.compile(r"<!-- picture: (.*?) \| (.*?) -->")
# The book lies in a folder of the site that runs jamlab in a browser.
SITE = "../"


def command(*arguments: str) -> str:
    done = subprocess.run([sys.executable, "-m", "jamlab", *arguments], capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise PluginError(f"jamlab {shlex.join(arguments)}: {done.stderr}")
    return done.stdout


def drawn(arguments: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "picture.svg")
        command("render", *shlex.split(arguments), f"--out={path}")
        return path.read_bytes()


def picture_path(arguments: str) -> str:
    return f"pictures/{hashlib.sha256(arguments.encode()).hexdigest()[:12]}.svg"


def gallery() -> str:
    entries = []
    for name, title, description in jamlab._native.presets():
        view = "map" if jamlab.Scenario(name).links else "space-time"
        link = SITE + "#" + command("link", name).strip().partition("#")[2]
        entries.append(
            f"## {title}\n\n<!-- picture: {name} --view {view} --size 720x360 | {description}. -->\n\n"
            f'<a href="{html.escape(link)}">Open it in the browser</a>, or start `jamlab {name}`.\n'
        )
    return "\n".join(entries)


def notebook_of(path: Path) -> Any:
    """A notebook, or a page with each of its Python blocks as a cell."""
    text = path.read_text(encoding="utf-8")
    if path.suffix == ".ipynb":
        return nbformat.reads(text, 4)
    parts = re.split(r"^```python\n(.*?)\n```$", text, flags=re.DOTALL | re.MULTILINE)
    kinds: Any = (nbformat.v4.new_markdown_cell, nbformat.v4.new_code_cell)
    return nbformat.v4.new_notebook(cells=[kinds[index % 2](part) for index, part in enumerate(parts)])


def executed(notebook: Any) -> Any:
    environment = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    with tempfile.TemporaryDirectory() as folder:
        return NotebookClient(notebook, kernel_name="python3", coalesce_streams=True).execute(
            cwd=folder, env=environment
        )


def shown(output: Any) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        return jamlab.Picture("png", base64.b64decode(data["image/png"]))._repr_html_()
    if "text/html" in data:
        return f'<div class="output">{data["text/html"]}</div>'
    # A progress bar has wiped itself, and a warning begins with the place of its cell.
    text = re.sub(r"\S+ (JamlabWarning: .*)\n  .*", r"\1", output.get("text", data.get("text/plain", "")))
    lines = [line for line in re.split("[\r\n]", text) if line.strip() and " % |" not in line]
    return "\n".join(["```text", *lines, "```"]) if lines else ""


def with_outputs(path: Path) -> str:
    parts = []
    for cell in executed(notebook_of(path)).cells:
        parts.append(f"```python\n{cell.source}\n```" if cell.cell_type == "code" else cell.source)
        parts.extend(map(shown, cell.get("outputs", [])))
    return "\n\n".join(parts)


def on_files(files: Files, config: MkDocsConfig) -> Files:
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        page = f"{with_outputs(path)}\n\n[Download this notebook]({path.name}) to run it in Jupyter.\n"
        files.append(File.generated(config, f"notebooks/{path.stem}.md", content=page))
        files.append(File.generated(config, f"notebooks/{path.name}", abs_src_path=str(path)))
    wanted: set[str] = set()
    for file in files.documentation_pages():
        text = file.content_string
        if "<!-- run -->" in text:
            text = with_outputs(Path(config.docs_dir, file.src_uri))
        if "<!-- gallery -->" in text:
            text = text.replace("<!-- gallery -->", gallery())
        wanted.update(arguments for arguments, _ in PICTURE.findall(text))
        file.content_string = text
    with ThreadPoolExecutor(os.cpu_count()) as threads:
        for arguments, picture in zip(wanted, threads.map(drawn, wanted), strict=True):
            files.append(File.generated(config, picture_path(arguments), content=picture))
    return files


def on_page_markdown(markdown: str, page: Any, **_: object) -> str:
    def figure(wish: re.Match[str]) -> str:
        source, caption = "../" * page.file.src_uri.count("/") + picture_path(wish[1]), html.escape(wish[2])
        caption = re.sub("`(.*?)`", r"<code>\1</code>", caption)
        return f'<figure><img src="{source}" alt="" loading="lazy"><figcaption>{caption}</figcaption></figure>'

    return PICTURE.sub(figure, markdown)


def on_page_content(content: str, **_: object) -> str:
    """Equations become drawings, so that a reader needs no math font and no script from another host."""

    def typeset(math: re.Match[str]) -> str:
        equation = Latex(html.unescape(math[2]).strip(), size=18, inline=math[1] == "span")
        source = "data:image/svg+xml;base64," + base64.b64encode(equation.svg().encode()).decode()
        style = f"vertical-align: {equation.getyofst():.1f}px"
        image = f'<img src="{source}" alt="{html.escape(html.unescape(math[2]))}" style="{style}">'
        return f'<{math[1]} class="equation">{image}</{math[1]}>'

    return re.sub(r'<(div|span) class="arithmatex">\\[\[(](.*?)\\[\])]</\1>', typeset, content, flags=re.DOTALL)

"""How things show themselves in a notebook."""

import base64
from collections.abc import Mapping
from html import escape


def table(caption: str, rows: Mapping[str, object]) -> str:
    left = 'style="text-align: left"'
    lines = (f"<tr><th {left}>{escape(name)}</th><td {left}>{escape(str(own))}</td></tr>" for name, own in rows.items())
    return f"<table><caption {left}>{escape(caption)}</caption>{''.join(lines)}</table>"


def image(data: bytes, media_type: str, description: str) -> str:
    source = f"data:{media_type};base64,{base64.b64encode(data).decode()}"
    return f'<img src="{source}" alt="{escape(description)}" style="max-width: min(100%, 960px)">'

"""Fill in a template. Every value is escaped."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..files import write_atomically
from ..notebook import is_in_notebook, show_page

TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}


def render(template: str, **values: Any) -> bytes:
    """Render a template as bytes. Characters that cannot be encoded, as in a path, are replaced."""
    return TEMPLATES.get_template(template).render(values).encode(errors="replace")


def save_page(path: Path, page: bytes) -> None:
    write_atomically(path, page)
    if is_in_notebook():
        show_page(page, str(path))

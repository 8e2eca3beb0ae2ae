"""Parse XML without entities or outside references."""

import re
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from ..errors import InputError
from .tables import MOST_MB as MOST_TABLE_MB
from .text import beginning, read_text

MOST_MB = 100
ROOT = re.compile(r"\s*(<\?xml|<!|<(Instance|LayoutConfiguration|OrderList)\b)")


def is_xml(path: Path) -> bool:
    return bool(ROOT.match(beginning(path, MOST_TABLE_MB)))


def read_xml(path: Path) -> Element:
    """Parse an XML file. Its declaration is ignored, since re-saving can change the encoding."""
    text = re.sub(r"\A(\s*)<\?xml[^>]*\?>", r"\1", read_text(path, MOST_MB))
    try:
        return ElementTree.fromstring(text, forbid_dtd=True)
    except DefusedXmlException:
        raise InputError(f"{path} declares a document type or entities. Remove them.") from None
    except ParseError as error:
        raise InputError(f"{path}, line {error.position[0]}: this is not valid XML.") from None


def number(path: Path, element: Element, name: str, default: float | None = None) -> Any:
    """Read a number from an attribute or a child's text. A whole number comes as an integer."""
    text = element.get(name) or element.findtext(name)
    if text is None and default is not None:
        return default
    try:
        value = float((text or "").replace(",", "."))
        return int(value) if value == int(value) else value
    except (ValueError, OverflowError):
        which = f" {element.get('ID')}" if element.get("ID") else ""
        raise InputError(
            f"{path}: {element.tag}{which} needs a number for {name}, not {text!r:.40}."
        ) from None

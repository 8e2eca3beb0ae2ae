"""CITATION.cff names the sources that the README credits."""

import re
from pathlib import Path

import yaml

ROOT = Path(__file__).parent.parent


def test_every_credited_source_can_be_cited():
    credit = (ROOT / "README.md").read_text(encoding="utf-8").partition("## Credit")[2]
    credited = re.findall(r"\*(.+?)\*", " ".join(credit.split()))
    references = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))["references"]
    assert len(credited) == len(references) > 0
    for title in credited:
        assert any(reference["title"].startswith(title) for reference in references), title

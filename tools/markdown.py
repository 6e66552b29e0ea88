"""Generated sections of the manual."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).resolve().parent.parent / "docs"


def table(header: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    """A Markdown table."""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(str(cell) for cell in line) + " |" for line in lines)


def replace_section(page: str, topic: str, body: str) -> None:
    """Put `body` between a topic's two markers in a page of docs/, adding them at the end if need be."""
    path = DOCS / page
    start, end = f"<!-- {topic} -->", f"<!-- end {topic} -->"
    section = f"{start}\n{body.strip()}\n{end}"
    text, found = re.subn(
        f"{start}.*?{end}", lambda _: section, path.read_text(encoding="utf-8"), flags=re.DOTALL
    )
    path.write_text(text if found else f"{text}\n{section}\n", encoding="utf-8")

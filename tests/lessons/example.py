"""The lesson that docs/teaching.md prints."""

from tests.dashboard import ROOT

_GUIDE = (ROOT / "docs" / "teaching.md").read_text(encoding="utf-8")
EXAMPLE = _GUIDE.split("```markdown\n")[1].split("```")[0]

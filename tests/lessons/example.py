"""The lesson that docs/lesson-files.md prints."""

from tests.dashboard import ROOT

_GUIDE = (ROOT / "docs" / "lesson-files.md").read_text(encoding="utf-8")
EXAMPLE = _GUIDE.split("```markdown\n")[1].split("```")[0]

import re
from pathlib import Path

import pytest


@pytest.mark.parametrize("guide", ["python.md", "policies.md"])
def test_the_guides_code_runs(checkout, guide, capsys):
    Path("examples").symlink_to(checkout / "examples")
    blocks = re.findall(r"^```python\n(.*?)^```", (checkout / "docs" / "guides" / guide).read_text(), re.DOTALL | re.MULTILINE)
    exec("\n".join(blocks), {})
    assert "scenario" in capsys.readouterr().out
    assert Path("report/report.html").exists()

"""Tests of the package as users get it. They need Go, git, and Debian's python3 with venv, pip, setuptools, wheel and pandas."""

import json
import os
import subprocess
from pathlib import Path

import nbclient
import nbformat
import pytest

DEBIANS_PYTHON = "/usr/bin/python3"
STUDY = """import skyhop
result = skyhop.compare("beijing-capetown-pareto", "beijing-capetown-cbr", set={"duration": "60s"}, replications=3)
print(result.flows["delay_ms.mean"].tolist())"""


def printed_by(*command):
    environment = {name: value for name, value in os.environ.items() if name not in ("SKYHOP_BINARY", "PYTHONPATH")}
    done = subprocess.run(command, capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_package_runs_the_main_study(checkout, source):
    offline = ["--no-index", "--no-build-isolation"]
    if source == "wheel":
        printed_by("make", "-C", checkout, "wheel", f"PYTHON={DEBIANS_PYTHON}", f"WHEELS={Path.cwd()}")
        (package,) = Path.cwd().glob("skyhop-*-py3-none-*.whl")
    else:
        package = f"git+{checkout.as_uri()}#subdirectory=python"
    printed_by(DEBIANS_PYTHON, "-m", "venv", "--system-site-packages", "new")
    printed_by("new/bin/pip", "install", *offline, package)
    words = ["compare", "beijing-capetown-pareto", "beijing-capetown-cbr", "--set", "duration=60s", "--replications", "3", "--json"]
    runs = json.loads(printed_by("new/bin/skyhop", *words))["runs"]
    assert json.loads(printed_by("new/bin/python", "-c", STUDY)) == [run["flows"][0]["delay_ms"]["mean"] for run in runs]


def test_the_notebook_makes_its_figure(checkout, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(checkout / "python"))
    notebook = nbformat.read(checkout / "examples" / "figure.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=300).execute()
    shown = "".join(output.get("data", {}).get("text/html", "") for cell in notebook.cells for output in cell.get("outputs", ()))
    assert "delay_ms.mean" in shown
    assert '<img alt="delay"' in shown
    assert Path("delay.pdf").read_bytes().startswith(b"%PDF")

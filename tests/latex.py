import os
import shutil
import subprocess

import pytest


def assert_compiles(body, package, folder):
    if not shutil.which("pdflatex") and not os.environ.get("CI"):
        pytest.skip("needs pdflatex")
    preamble = rf"\documentclass{{article}}\usepackage{{{package}}}\begin{{document}}"
    (folder / "paper.tex").write_text(f"{preamble}\n{body}\\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout[-800:]

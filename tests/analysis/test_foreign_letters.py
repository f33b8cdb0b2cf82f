import os
import subprocess
import sys

import pandas as pd

from optim_core.analysis.conventions import csv_bytes
from optim_core.analysis.exporting import runs_latex, summary_csv, summary_latex
from optim_core.analysis.latex import latex
from optim_core.analysis.summary import summarise
from tests.analysis.samples import read_scores
from tests.latex import assert_compiles

TABLE = "problem,ω=0.7,Dönüş ≥ 5%\nΣ(x² − 1),1,2\nf₁ · √π,3,4\n"


def test_signs_become_commands():
    assert latex("ω=0.7") == r"$\omega$=0.7"
    assert latex("Σ(x² − 1)") == r"$\Sigma$(x\textsuperscript{2} $-$ 1)"
    assert latex("é 语 $α") == r"\'{e} {[}U+8BED] \$$\alpha$"


def test_pdflatex_compiles_any_names(tmp_path):
    signs = "".join(map(chr, [*range(0x500), *range(0x2000, 0x2300), 0x8BED, 0x1F600]))
    runs = pd.DataFrame({"näme": [signs[k : k + 8] for k in range(0, len(signs), 8)]})
    body = summary_latex(summarise(read_scores(TABLE.encode(), "t").scores)) + runs_latex(runs)
    assert body.isascii()
    assert_compiles(body, "longtable", tmp_path)


def test_a_csv_tells_excel_that_it_is_utf_8_and_reads_back():
    content = csv_bytes(summary_csv(summarise(read_scores(TABLE.encode(), "t").scores)))
    assert content.startswith(b"\xef\xbb\xbfproblem")
    assert read_scores(content, "t").scores.variants[0] == "ω=0.7"
    assert csv_bytes("a,b") == b"a,b"


def test_commands_print_in_a_code_page_that_lacks_their_letters(tmp_path):
    study = 'functions = ["sphere", "branin"]\nname = "语"\nrepeats = 2\n[vary]\nislands = [1, 2]'
    (tmp_path / "study.toml").write_text(study, encoding="utf-8")
    command = [sys.executable, "-c", "from optim_core.cli import main; main()", "study"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    output = subprocess.check_output([*command, tmp_path / "study.toml"], env=environment)
    assert b"alpha = 0.05" in output

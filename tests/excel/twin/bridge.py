"""The Python end of the twin workbook: what xlwings' command line and COM server would do."""

import importlib
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[3]


def button(request, folder, pipe):
    """Runs the VBA's own code under `python -c`, as xlwings does, with workers for any job."""
    prepare = (
        f"import sys; sys.path.append({str(ROOT)!r}); "
        "import os; os.sched_setaffinity(0, range(os.cpu_count())); "
        "import planner.parallel as p; p.WORTH_WORKERS = p.CHUNK_SECONDS = 0; "
        "from tests.excel.office import engine, process; "
        f"context = process.connect({pipe!r}); "
        "documents = process.desktop_of(context).Components; "
        f"document = next(one for one in documents if {folder.as_uri()!r} in one.URL); "
        "engine.wrap(document, context).set_mock_caller(); "
    )
    with (folder / "stderr").open("w") as errors:
        code = subprocess.call([sys.executable, "-B", "-c", prepare + request], stderr=errors)
    return f"n{code}"


def formula(request, folder, pipe):
    head, *lines = request.splitlines()
    module, name = head.split()
    ranges = [[list(map(_decoded, row.split("|"))) for row in line.split("~")] for line in lines]
    result = getattr(importlib.import_module(module), name)(*ranges)
    rows = result if isinstance(result, list) else [[result]]
    return "\n".join("|".join(map(_encoded, row)) for row in rows)


def _decoded(text):
    return float(text[1:]) if text[0] == "n" else text[1:] or None


def _encoded(value):
    return f"s{value}" if isinstance(value, str) else f"n{value!r}"


if __name__ == "__main__":
    kind, place, pipe_name = sys.argv[1:]
    where, answer = Path(place), "s#N/A the bridge failed"
    try:
        action = {"button": button, "formula": formula}[kind]
        answer = action((where / "request").read_text().strip(), where, pipe_name)
    finally:
        (where / "partial").write_text(answer + "\n")
        (where / "partial").rename(where / "answer")

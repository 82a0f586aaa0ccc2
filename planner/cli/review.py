"""The export command."""

from collections.abc import Mapping
from pathlib import Path

from planner.cli.console import progress_bar, show_headline, show_problems
from planner.parallel import Runner
from planner.workflows.review.files import export_results


def export(
    results: Path, out: Path | None, settings: Mapping[str, object], jobs: int | None
) -> int:
    if out is None:
        source = results.resolve() if results.name in ("", "..") else results
        name = source.name if source.is_dir() else source.stem
        out = source.parent / f"{name.removesuffix('.results')}.export.csv"
    with progress_bar() as progress:
        report = export_results(results, out, settings, Runner(jobs, progress=progress))
    show_problems(report.problems, limit=None)  # there is no Problems sheet to hold the rest
    show_headline(report.headline)
    print(f"Export: {out}")
    return report.exit_code

"""A workbook whose VBA runs in LibreOffice: ours as it is, and stand-ins for xlwings'."""

from pathlib import Path

from pyopenvba import ExcelFile

from planner.excel.building import vba

FOLDER = Path(__file__).parent


def make_twin(path, pipe):
    """Change the macro workbook at `path`. It talks to the LibreOffice that listens on `pipe`."""
    places = {"folder": path.parent, "bridge": FOLDER / "bridge.py", "pipe": pipe}
    sources = {
        name: _for_windows(text) for name, text in vba.modules().items() if "Planner" in name
    }
    for file in FOLDER.glob("*.bas"):
        sources[file.stem] = file.read_text().format(**places).replace("\n", "\r\n")
    with ExcelFile(path) as file:
        project = file.vba_project()
        for name in vba.modules():
            project.delete_module(name)
        for name, source in sources.items():
            project.add_module(name, source)
        file.save()


def _for_windows(source):
    """LibreOffice has no #If."""
    lines, keep = [], True
    for line in source.split("\r\n"):
        if line.startswith("#"):
            keep = {"#If Mac Then": False, "#Else": True, "#End If": True}[line]
        elif keep:
            lines.append(line)
    return "\r\n".join(lines)


def buttons_of(book, sheet="Start"):
    """The script that each button is bound to, by its caption."""
    form = book.impl.document.Sheets.getByName(sheet).DrawPage.Forms.getByIndex(0)
    return {
        form.getByIndex(index).Label: form.getScriptEvents(index)[0].ScriptCode
        for index in range(form.Count)
    }


def click(book, caption):
    script = book.impl.document.ScriptProvider.getScript(buttons_of(book)[caption])
    script.invoke((), (), ())
    book.impl.known.forget_sheets()

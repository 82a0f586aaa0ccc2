"""The engine as Excel for Mac: AppleScript's terms, over the members that COM has.

Each term must be in Excel's dictionary, of which xlwings has a copy. What a term does is our
reading of it. The Mac's reported habits are in `cells.py` and `engine.py`, under `book.mac`.
"""

from types import SimpleNamespace

from xlwings import mac_dict

from tests.excel.office.calls import ExcelError

MEMBERS = {term for term, *_ in (*mac_dict.properties, *mac_dict.elements, *mac_dict.commands)}
KEYWORDS = {term for term, _ in (*mac_dict.enums, *mac_dict.classes, *mac_dict.properties)}
KEYWORDS |= {"missing_value", "critical", "informational", "button_returned"}  # AppleScript's own
IN_COM = {
    "string_value": "Texts",
    "add_data_validation": "Add",
    "convert_to_range": "Unlist",
    "page_orientation": "Orientation",
    "series_points": "Points",
    "data_label_object": "DataLabel",
    "data_label_text": "Text",
    "font_object": "Font",
    "font_size": "Size",
    "series_values": "Values",
    "xvalues": "XValues",
}
CONSTANTS = {
    "page_break_manual": -4135,
    "portrait": 1,
    "landscape": 2,
    "validate_input_only": 0,
    "placement_free_floating": 3,
    "tick_label_position_low": -4134,
}
PATIENCE = 60
"""appscript waits so many seconds for an answer, unless its `timeout` says otherwise."""


class Keyword:
    def __init__(self, term):
        self.term = term


class Keywords:
    def __getattr__(self, term):
        if term not in KEYWORDS:
            raise AttributeError(f"Excel's dictionary has no keyword {term}")
        setattr(self, term, Keyword(term))
        return getattr(self, term)


k = Keywords()


def _in_com(term):
    return IN_COM.get(term) or term.title().replace("_", "")


def _plain(value):
    if isinstance(value, Reference):
        return value.get()
    return CONSTANTS[value.term] if isinstance(value, Keyword) else value


class Reference:
    """An object, or one of its members. As in appscript, a value needs `get` or `set`."""

    def __init__(self, owner, member=None):
        vars(self).update(_owner=owner, _member=member)

    def get(self):
        return getattr(self._owner, self._member) if self._member else self._owner

    def set(self, value):
        setattr(self._owner, self._member, _plain(value))

    def get_address(self):
        return self.get().Address

    def make(self, new, at, with_properties):
        assert new is k.series
        series = self.get().NewSeries()
        for key, value in with_properties.items():
            setattr(series, _in_com(key.term), _plain(value))

    end = None

    def __getattr__(self, term):
        if term not in MEMBERS:
            raise AttributeError(f"Excel's dictionary has no term {term}")
        return Reference(self.get(), _in_com(term))

    def __setattr__(self, term, value):
        raise AssertionError(f"appscript ignores an assignment to {term}")

    def __getitem__(self, number):
        return Reference(self.get()(number))

    def __call__(self, **arguments):
        return self.get()(**{_in_com(term): _plain(value) for term, value in arguments.items()})


def api(book, com):
    """What `.api` gives for an object of this book."""
    return Reference(com) if book.mac else com


def modules(apps):
    """Stand-ins for appscript and osax. `apps` has each engine's App, by its process id."""

    def additions(pid):
        def display_alert(title, message, buttons, as_, timeout=PATIENCE):
            app = apps[pid]
            if 0 < timeout < app.seconds_to_answer:
                raise ExcelError("Apple event timed out.")
            app.alerts.append(message)
            return {k.button_returned: app.answer.title() if len(buttons) > 1 else buttons[0]}

        return SimpleNamespace(activate=lambda: None, display_alert=display_alert)

    return {"appscript": SimpleNamespace(k=k), "osax": SimpleNamespace(OSAX=additions)}

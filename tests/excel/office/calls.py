"""Counts the calls that would cross from Python to Excel, and can make one of them fail."""

from functools import wraps


class com_error(Exception):
    """Stands for the error that COM raises, and has its name."""


ExcelError = com_error


class Calls:
    def __init__(self):
        self.names = []
        self.fails = lambda name: False
        self.inside = False

    def fail_once(self, name, after=0):
        """Fail the call with this name, once `after` of them have passed."""
        passed = self.names.count(name) + after
        self.fails = lambda called: called == name and self.names.count(name) == passed + 1


def counted(cls):
    """Count each public method and property of an engine class, which has `calls`."""

    def wrap(function, name):
        @wraps(function)
        def call(self, *args, **kwargs):
            calls = self.calls
            if calls.inside:
                return function(self, *args, **kwargs)
            calls.names.append(name)
            if calls.fails(name):
                raise ExcelError(f"{name} failed")
            calls.inside = True
            try:
                return function(self, *args, **kwargs)
            finally:
                calls.inside = False

        return call

    for key, member in list(vars(cls).items()):
        name = f"{cls.__name__}.{key}"
        if key.startswith("_"):
            continue
        if isinstance(member, property):
            setter = member.fset and wrap(member.fset, name + "=")
            setattr(cls, key, property(wrap(member.fget, name), setter))
        elif callable(member):
            setattr(cls, key, wrap(member, name))
    return cls


class Collection:
    """An xlwings collection over a function that lists its members, each with a `name`."""

    def __init__(self, members, add=None):
        self.members, self.add = members, add

    def __iter__(self):
        return iter(self.members())

    def __len__(self):
        return len(self.members())

    def __contains__(self, name):
        return any(member.name.lower() == name.lower() for member in self)

    def __call__(self, key):
        if isinstance(key, int):
            return self.members()[key - 1]
        for member in self:
            if member.name.lower() == key.lower():
                return member
        raise ExcelError(f"no member named {key}")

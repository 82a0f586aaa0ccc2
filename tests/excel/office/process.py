"""A headless LibreOffice of our own, with its own profile and pipe, and a watchdog."""

import builtins
import importlib
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
import uuid
from contextlib import contextmanager, suppress
from pathlib import Path

DEBIAN_PACKAGES = "/usr/lib/python3/dist-packages"


def import_uno():
    """The uno module, which Debian installs for the system's Python only."""
    if "uno" not in sys.modules:
        sys.path.append(DEBIAN_PACKAGES)
        plain_import = builtins.__import__  # uno's own breaks other libraries' optional imports
        try:
            importlib.import_module("uno")
        finally:
            sys.path.remove(DEBIAN_PACKAGES)
            builtins.__import__ = plain_import
    return sys.modules["uno"]


def why_unavailable():
    if not shutil.which("soffice"):
        return "LibreOffice is not installed (Debian: libreoffice-calc)"
    try:
        import_uno()
    except ImportError as error:
        return f"this Python cannot import uno (Debian: python3-uno): {error}"
    return ""


def struct(name, **fields):
    made = import_uno().createUnoStruct(f"com.sun.star.{name}")
    for field, value in fields.items():
        setattr(made, field, value)
    return made


def enum(name, value):
    return import_uno().Enum(f"com.sun.star.{name}", value)


def properties(**values):
    return tuple(struct("beans.PropertyValue", Name=k, Value=v) for k, v in values.items())


def connect(pipe):
    """The component context of the LibreOffice that listens on this named pipe."""
    local = import_uno().getComponentContext()
    resolver = local.ServiceManager.createInstance("com.sun.star.bridge.UnoUrlResolver")
    return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")


def desktop_of(context):
    return context.ServiceManager.createInstanceWithContext("com.sun.star.frame.Desktop", context)


@contextmanager
def one_core():
    """Python and LibreOffice take turns, which is twice as fast on one core as across two."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    worker = int(os.environ.get("PYTEST_XDIST_WORKER", "gw0").removeprefix("gw"))
    os.sched_setaffinity(0, {sorted(cores)[worker % len(cores)]})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


class Office:
    def __init__(self, profile: Path):
        self.profile, self.pipe = profile, f"planner{uuid.uuid4().hex}"
        self.process = None

    def start(self):
        command = ["soffice", f"-env:UserInstallation={self.profile.as_uri()}", "--headless"]
        command += ["--norestore", "--nologo", f"--accept=pipe,name={self.pipe};urp;"]
        self.process = subprocess.Popen(
            command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, start_new_session=True
        )
        for _ in range(1200):
            with suppress(Exception):
                self.context = connect(self.pipe)
                self.desktop = desktop_of(self.context)
                return
            time.sleep(0.1)
        self.stop()
        raise RuntimeError("LibreOffice did not start")

    def stop(self):
        if self.process and self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()

    @contextmanager
    def watchdog(self, seconds=240):
        """LibreOffice hangs on a dialog that nobody sees. Ending it makes the call fail."""
        with one_core():
            if self.process is None or self.process.poll() is not None:
                self.start()
            timer = threading.Timer(seconds, self.stop)
            timer.daemon = True
            timer.start()
            try:
                yield self
            finally:
                timer.cancel()

    def open(self, path: Path, macros=False):
        options = properties(Hidden=True, MacroExecutionMode=4 if macros else 0)
        return self.desktop.loadComponentFromURL(path.resolve().as_uri(), "_blank", 0, options)

# Sourced by the other scripts here: where the Windows installation lives, and how to call it.
# It is kept outside the repository, so that a second run installs only planner itself.
cache=${PLANNER_WINDOWS_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/planner-windows}
drive="$cache/prefix/drive_c"
python='C:\Python\python.exe'

export WINEPREFIX="$cache/prefix" WINEDEBUG=-all LC_ALL=C.UTF-8 PATH="/usr/lib/wine:$PATH"
# Prefer the C runtime that comes with Python to Wine's imitation, and switch off the parts of
# Wine that would download something or open a dialog.
export WINEDLLOVERRIDES="ucrtbase=n,b;mscoree=;mshtml=;winemenubuilder.exe=;winedbg.exe="
# These name Linux's files, or change what the tests of the console see.
unset PYTHONUNBUFFERED PYTHONDONTWRITEBYTECODE PYTHONPATH PYTHONIOENCODING PYTHONUTF8 DISPLAY

say() { echo "[Windows, $SECONDS s] $*"; }

# Run a Windows program. Its output goes through a pipe, as Wine cannot hand it a Linux file.
windows() {
  timeout --kill-after=10 "${WINDOWS_TIMEOUT:-900}" wine64 "$@" </dev/null 2>&1 | cat
  return "${PIPESTATUS[0]}"
}

# Wine's first process to need a window starts the desktop, which inherits its pipes and never
# closes them. So a process without pipes goes first, and stays until stop_windows.
# Each system call is a message to Wine's server. On a busy machine, those pass much sooner if all
# of Wine's processes share one core and one session.
start_windows() {
  taskset --cpu-list --pid "$(taskset --cpu-list --pid $$ | grep -o '[0-9]*$')" $$ >/dev/null
  stop_windows
  rm -f "$drive/desktop-is-up"
  wineserver --persistent --foreground </dev/null >/dev/null 2>&1 &
  disown
  sleep 1
  wine64 "$python" -c "
import ctypes, pathlib, threading
ctypes.windll.user32.GetDesktopWindow()
pathlib.Path('C:/desktop-is-up').touch()
threading.Event().wait()" </dev/null >/dev/null 2>&1 &
  disown
  for _ in $(seq 900); do
    [ -e "$drive/desktop-is-up" ] && return
    sleep 0.2
  done
  echo "Wine's desktop did not start within three minutes." >&2
  return 1
}

# Ends the processes of our own Wine prefix, and no others.
stop_windows() {
  wineserver --kill 2>/dev/null || true
  wineserver --wait
}

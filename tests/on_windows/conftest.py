"""Tests of what only Windows can show. `.ci/windows/run` runs them under Wine."""

import sys

collect_ignore_glob = [] if sys.platform == "win32" else ["*"]

# COM's multithreaded apartment. Under Wine, a call through a message queue takes far longer.
sys.coinit_flags = 0

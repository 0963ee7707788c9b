# SPDX-License-Identifier: GPL-2.0-only
"""python3 -m wsn_tools COMMAND, which is what scripts/wsn runs after it has built the programs."""

import io
import sys

if sys.version_info < (3, 11):
    sys.exit("wsn: this command needs Python 3.11 or later")

from wsn_tools.cli import main  # noqa: E402

if isinstance(sys.stdout, io.TextIOWrapper):
    sys.stdout.reconfigure(errors="replace")  # A terminal may have no ± or λ.
sys.exit(main(sys.argv[1:]))

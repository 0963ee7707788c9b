# SPDX-License-Identifier: GPL-2.0-only
"""python3 -m wsn_tools COMMAND, which is what scripts/wsn runs after it has built the programs."""

import sys

if sys.version_info < (3, 11):
    sys.exit("wsn: this command needs Python 3.11 or later")

from wsn_tools.cli import main  # noqa: E402

sys.exit(main(sys.argv[1:]))

# SPDX-License-Identifier: GPL-2.0-only
"""The examples that ns-3's test.py runs: command, whether to run, whether to run under valgrind."""

cpp_examples = [
    ("primar-glomosim --nodes=25 --flows=3 --duration=60", "True", "True"),
    ("primar-minimal", "True", "True"),
    ("psu-minimal", "True", "True"),
    ("psu-vsn --duration=120", "True", "True"),
    ("rpl-border-router", "True", "True"),
    ("rpl-border-router --mode=NonStoring", "True", "True"),
    ("rpl-cooja --duration=600", "True", "True"),
    ("rpl-cooja --duration=600 --protocol=rpl-fuzzy --radio=lrwpan", "True", "True"),
    ("rpl-fuzzy-surface", "True", "True"),
    ("rpl-minimal", "True", "True"),
    ("rpl-own-objective", "True", "True"),
    ("shr-minimal", "True", "True"),
    ("shr-sense --nodes=60 --flows=2 --duration=300", "True", "True"),
    ("wsn-collect --nodes=12 --duration=60", "True", "True"),
    ("wsn-collect --nodes=12 --duration=60 --mobility=waypoint", "True", "True"),
    ("wsn-radio-bench --nodes=50 --frames=50", "True", "True"),
    ("wsn-radio-minimal", "True", "True"),
    ("wsn-static-routes --duration=5", "True", "True"),
]

python_examples = []

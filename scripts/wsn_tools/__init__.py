# SPDX-License-Identifier: GPL-2.0-only
"""The commands of scripts/wsn that are written in Python."""

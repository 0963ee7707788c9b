# SPDX-License-Identifier: GPL-2.0-only
"""Sphinx settings for building the manual on its own."""

project = "wsn-routing"
html_show_copyright = False
highlight_language = "text"

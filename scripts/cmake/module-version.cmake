# SPDX-License-Identifier: GPL-2.0-only
#
# Gives the module's version to the one file that reports it.
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS VERSION)
set_source_files_properties(
  model/common/wsn-version.cc PROPERTIES COMPILE_DEFINITIONS WSN_VERSION="${wsn_version}"
)

# SPDX-License-Identifier: GPL-2.0-only
#
# Writes ns3/wsn-ns3-version.h. ns-3 has a version header only when asked for one, and a -D flag
# would not reach the programs that include our headers.
if(NS3_VER MATCHES "^3\\.([0-9]+)")
  set(wsn_ns3_minor ${CMAKE_MATCH_1})
else()
  set(wsn_ns3_minor 999) # "3-dev" is newer than any release
endif()
configure_file(
  ${CMAKE_CURRENT_LIST_DIR}/wsn-ns3-version.h.in
  ${CMAKE_HEADER_OUTPUT_DIRECTORY}/wsn-ns3-version.h
)

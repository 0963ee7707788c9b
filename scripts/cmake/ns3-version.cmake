# SPDX-License-Identifier: GPL-2.0-only
#
# Checks the ns-3 release, and writes ns3/wsn-ns3-version.h. ns-3 has a version header only when
# asked for one, and a -D flag would not reach the programs that include our headers.
if(NS3_VER MATCHES "^3\\.([0-9]+)")
  set(wsn_ns3_minor ${CMAKE_MATCH_1})
else()
  set(wsn_ns3_minor 999) # "3-dev" is newer than any release
endif()

if(wsn_ns3_minor LESS 35)
  message(FATAL_ERROR "wsn-routing needs ns-3.35 or later, and this is ns-${NS3_VER}.")
elseif(wsn_ns3_minor GREATER 48)
  message(STATUS "wsn-routing: ns-${NS3_VER} is newer than 3.48, the last that it was tested on")
endif()

configure_file(
  ${CMAKE_CURRENT_LIST_DIR}/wsn-ns3-version.h.in
  ${CMAKE_HEADER_OUTPUT_DIRECTORY}/wsn-ns3-version.h
)

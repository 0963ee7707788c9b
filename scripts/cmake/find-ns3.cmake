# SPDX-License-Identifier: GPL-2.0-only
#
# Finds an installed ns-3 by its files. Sets NS3_VER, WSN_NS3_INCLUDE_DIR, and ${libMODULE} for
# each module that the top CMakeLists.txt names, and for netanim, which need not exist.
#
# find_package(ns3) is no use on Debian: its package names programs, and GSL, SQLite, libxml2 and
# Python development files, that libns3-dev does not bring.

find_path(WSN_NS3_INCLUDE_DIR ns3/simulator.h PATH_SUFFIXES ns3.35) # waf installs there
if(NOT WSN_NS3_INCLUDE_DIR)
  message(FATAL_ERROR "ns-3 was not found. Install it (Debian and Ubuntu: libns3-dev), "
                      "or set CMAKE_PREFIX_PATH to where it is installed."
  )
endif()

# Debian calls the library libns3-core.so; ns-3 itself, for example, libns3.41-core-default.so.
string(REGEX REPLACE "/[^/]+(/ns3\\.35)?$" "" wsn_ns3_prefix ${WSN_NS3_INCLUDE_DIR})
file(GLOB wsn_cores ${wsn_ns3_prefix}/lib*/libns3*-core*
     ${wsn_ns3_prefix}/lib/${CMAKE_LIBRARY_ARCHITECTURE}/libns3*-core*
)
list(FILTER wsn_cores INCLUDE REGEX "-core(-[a-z]+)?\\.(so|dylib)$")
list(FILTER wsn_cores EXCLUDE REGEX "-core-test")
if(NOT wsn_cores)
  message(FATAL_ERROR "${wsn_ns3_prefix} has ns-3's headers, but not its shared libraries.")
endif()
list(GET wsn_cores 0 wsn_core)

if(wsn_core MATCHES "libns(3[.0-9]+|3-dev)-core[^/]*$")
  set(NS3_VER ${CMAKE_MATCH_1})
else()
  file(STRINGS ${WSN_NS3_INCLUDE_DIR}/ns3/version-defines.h wsn_minor_line
       REGEX "#define NS3_VERSION_MINOR"
  )
  string(REGEX REPLACE ".* ([0-9]+)$" "3.\\1" NS3_VER "${wsn_minor_line}")
endif()
message(STATUS "Found ns-${NS3_VER}: ${wsn_core}")

file(READ ${PROJECT_SOURCE_DIR}/CMakeLists.txt wsn_top_list)
string(REGEX MATCHALL "{lib[a-z0-9-]+}" wsn_handles "${wsn_top_list}")
foreach(handle IN LISTS wsn_handles)
  string(REGEX REPLACE "{lib(.*)}" "\\1" module ${handle})
  string(REGEX REPLACE "-core([^/]*)$" "-${module}\\1" lib${module} ${wsn_core})
  if(NOT EXISTS ${lib${module}})
    message(FATAL_ERROR "The ns-3 in ${wsn_ns3_prefix} was built without its ${module} module.")
  endif()
endforeach()

string(REGEX REPLACE "-core([^/]*)$" "-netanim\\1" libnetanim ${wsn_core})

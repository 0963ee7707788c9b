# SPDX-License-Identifier: GPL-2.0-only
#
# Finds Boost's headers, and sets wsn_optional_libraries to those of zlib, expat and ns-3's netanim
# that are there. wsn_private_libraries has those that no installed header needs.
find_path(WSN_BOOST_INCLUDE_DIR boost/graph/adjacency_list.hpp)
if(NOT WSN_BOOST_INCLUDE_DIR)
  message(FATAL_ERROR "wsn-routing needs Boost's headers. Install them (Debian and Ubuntu: "
                      "libboost-dev), or set WSN_BOOST_INCLUDE_DIR to the folder that holds boost/."
  )
endif()
include_directories(SYSTEM ${WSN_BOOST_INCLUDE_DIR})

set(wsn_private_libraries ${CMAKE_DL_LIBS}) # for plug-ins, before glibc 2.34
find_package(ZLIB QUIET)
if(ZLIB_FOUND)
  include_directories(SYSTEM ${ZLIB_INCLUDE_DIRS})
  list(APPEND wsn_private_libraries ${ZLIB_LIBRARIES})
else()
  message(STATUS "wsn-routing: zlib was not found, so gzipped files cannot be read")
  set_source_files_properties(
    helper/input/wsn-input.cc PROPERTIES COMPILE_DEFINITIONS WSN_WITHOUT_ZLIB
  )
endif()

find_package(EXPAT QUIET)
if(EXPAT_FOUND)
  include_directories(SYSTEM ${EXPAT_INCLUDE_DIRS})
  list(APPEND wsn_private_libraries ${EXPAT_LIBRARIES})
else()
  message(STATUS "wsn-routing: expat was not found, so XML files cannot be read")
  set_source_files_properties(
    helper/input/wsn-xml-tree.cc PROPERTIES COMPILE_DEFINITIONS WSN_WITHOUT_EXPAT
  )
endif()
set(wsn_optional_libraries ${wsn_private_libraries})

# Named in the top CMakeLists.txt, netanim would be built with this module, and LTE with it.
# An ns-3 tree lists it if it is enabled; in an installed ns-3 its handle is a file.
if("netanim" IN_LIST ns3-all-enabled-modules
   OR (IS_ABSOLUTE "${libnetanim}" AND EXISTS "${libnetanim}")
)
  list(APPEND wsn_optional_libraries ${libnetanim})
  set_source_files_properties(
    helper/measure/wsn-animation.cc PROPERTIES COMPILE_DEFINITIONS WSN_WITH_NETANIM
  )
else()
  message(STATUS "wsn-routing: ns-3's netanim is not enabled, so --netanim will be refused")
endif()

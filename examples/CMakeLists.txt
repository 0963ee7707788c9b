# SPDX-License-Identifier: GPL-2.0-only
file(GLOB wsn_examples CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cc)
foreach(source IN LISTS wsn_examples)
  get_filename_component(program ${source} NAME_WE)
  build_lib_example(NAME ${program} SOURCE_FILES ${source} LIBRARIES_TO_LINK ${libwsn-routing})
endforeach()

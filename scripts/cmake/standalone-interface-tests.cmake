# SPDX-License-Identifier: GPL-2.0-only
#
# What the tests of the public interface run: plug-ins, released examples, and wsn-in-turn.

file(GLOB wsn_plugins CONFIGURE_DEPENDS examples/plugins/*.cc test/plugins/*.cc)
foreach(source IN LISTS wsn_plugins)
  get_filename_component(name ${source} NAME_WE)
  add_library(plugin-${name} MODULE ${source})
  target_link_libraries(plugin-${name} PRIVATE wsn-routing)
  target_compile_options(plugin-${name} PRIVATE -O0)
  set_target_properties(
    plugin-${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name}
                              LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/test-plugins
  )
endforeach()

string(REGEX REPLACE "-core([^/]*)$" "-dsr\\1" wsn_dsr ${libcore})
if(EXISTS ${wsn_dsr})
  target_link_libraries(plugin-dsr PRIVATE ${wsn_dsr})
else()
  message(STATUS "wsn-routing: this ns-3 has no dsr, so its test will be skipped")
  set_target_properties(plugin-dsr PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

# test/released/RELEASE/examples/NAME.cc becomes bin/RELEASE-NAME.
file(GLOB wsn_released CONFIGURE_DEPENDS test/released/*/examples/*.cc)
foreach(source IN LISTS wsn_released)
  string(REGEX REPLACE ".*/([^/]+)/examples/([^/]+)\\.cc$" "\\1-\\2" program ${source})
  add_executable(${program} ${source})
  target_link_libraries(${program} PRIVATE wsn-routing)
  target_compile_options(${program} PRIVATE -O0)
endforeach()

foreach(program primar-glomosim psu-vsn rpl-cooja shr-sense wsn-collect)
  string(REPLACE "-" "_" function ${program})
  add_library(${function} OBJECT examples/${program}.cc)
  target_link_libraries(${function} PRIVATE wsn-routing)
  target_compile_options(${function} PRIVATE -O0 -Dmain=${function})
  # Or clang-tidy would check each source twice.
  set_target_properties(${function} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  target_link_libraries(wsn-in-turn PRIVATE ${function})
endforeach()

# SPDX-License-Identifier: GPL-2.0-only
#
# What "cmake --install" and CPack give. The installed files find each other by relative paths, so
# the prefix can be chosen at install time, and moved.
include(CMakePackageConfigHelpers)

set(wsn_generated ${PROJECT_BINARY_DIR}/install)
set(wsn_package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/wsn-routing)
set(wsn_data_dir ${CMAKE_INSTALL_DATADIR}/wsn-routing)

# Sets VARIABLE to the way from one installed folder to another.
function(wsn_way_between variable from to)
  get_filename_component(from "${from}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
  get_filename_component(to "${to}" ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
  file(RELATIVE_PATH way "${from}" "${to}")
  string(REGEX REPLACE "/$" "" way "${way}")
  set(${variable} "${way}" PARENT_SCOPE)
endfunction()

# The library, its headers and the programs
get_property(wsn_programs GLOBAL PROPERTY WSN_PROGRAMS)
wsn_way_between(wsn_bin_to_lib ${CMAKE_INSTALL_BINDIR} ${CMAKE_INSTALL_LIBDIR})
set(wsn_origin $<IF:$<PLATFORM_ID:Darwin>,@loader_path,$ORIGIN>)
set_target_properties(
  wsn-routing ${wsn_programs} PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON # for an ns-3 of your own
)
if(wsn_programs)
  set_target_properties(${wsn_programs} PROPERTIES INSTALL_RPATH ${wsn_origin}/${wsn_bin_to_lib})
  install(TARGETS ${wsn_programs})
endif()
install(TARGETS wsn-routing EXPORT wsn-routing INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(FILES ${lib_HEADER_FILES} ${CMAKE_HEADER_OUTPUT_DIRECTORY}/wsn-routing-module.h
              ${CMAKE_HEADER_OUTPUT_DIRECTORY}/wsn-ns3-version.h
        DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/ns3
)

# How wsn compiles a plug-in against the installed headers
include(${CMAKE_CURRENT_LIST_DIR}/plugin-flags.cmake)
wsn_way_between(wsn_lib_to_include ${CMAKE_INSTALL_LIBDIR} ${CMAKE_INSTALL_INCLUDEDIR})
wsn_write_plugin_flags(${wsn_generated} "${wsn_lib_to_include};${WSN_NS3_INCLUDE_DIR}")
install(FILES ${wsn_generated}/libwsn-routing.plugin-flags.txt TYPE LIB)

# The wsn command, laid out as in a checkout
if(wsn_programs)
  wsn_way_between(wsn_data_to_bin ${wsn_data_dir} ${CMAKE_INSTALL_BINDIR})
  wsn_way_between(wsn_bin_to_data ${CMAKE_INSTALL_BINDIR} ${wsn_data_dir})
  list(JOIN wsn_programs "\n" wsn_program_lines)
  file(GENERATE OUTPUT ${wsn_generated}/programs.txt
       CONTENT "${wsn_data_to_bin}\n${wsn_program_lines}\n"
  )
  file(MAKE_DIRECTORY ${wsn_generated})
  file(CREATE_LINK ${wsn_bin_to_data}/scripts/wsn ${wsn_generated}/wsn SYMBOLIC)
  install(FILES ${wsn_generated}/wsn TYPE BIN)
  install(FILES ${wsn_generated}/programs.txt VERSION DESTINATION ${wsn_data_dir})
  install(PROGRAMS scripts/wsn DESTINATION ${wsn_data_dir}/scripts)
  install(DIRECTORY scripts/experiments scripts/shell scripts/wsn_tools
          DESTINATION ${wsn_data_dir}/scripts PATTERN __pycache__ EXCLUDE
  )
endif()
install(FILES README.md CITATION.cff TYPE DOC)
install(FILES LICENSE TYPE DOC RENAME copyright)
install(DIRECTORY doc examples TYPE DOC PATTERN __pycache__ EXCLUDE)

# find_package(wsn-routing)
install(EXPORT wsn-routing NAMESPACE wsn-routing:: FILE wsn-routing-config.cmake
        DESTINATION ${wsn_package_dir}
)
write_basic_package_version_file(
  ${wsn_generated}/wsn-routing-config-version.cmake COMPATIBILITY AnyNewerVersion
)
install(FILES ${wsn_generated}/wsn-routing-config-version.cmake DESTINATION ${wsn_package_dir})

# pkg-config. It names ns-3's libraries itself, since Debian's ns3-*.pc name files that may be absent.
wsn_way_between(wsn_pc_to_include ${CMAKE_INSTALL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_INCLUDEDIR})
string(REPLACE " " "\\ " wsn_pc_cflags "-I${WSN_NS3_INCLUDE_DIR}")
if(CMAKE_CXX_STANDARD GREATER 17)
  string(APPEND wsn_pc_cflags " -std=c++${CMAKE_CXX_STANDARD}")
endif()
if(WSN_ASSERTS)
  string(APPEND wsn_pc_cflags " -DNS3_ASSERT_ENABLE -DNS3_LOG_ENABLE")
endif()
get_filename_component(wsn_ns3_library_dir ${libcore} DIRECTORY)
string(REPLACE " " "\\ " wsn_pc_libs "-L${wsn_ns3_library_dir}")
foreach(library IN LISTS wsn_ns3_libraries)
  string(REGEX REPLACE ".*/lib(.*)\\.(so|dylib)$" " -l\\1" flag ${library})
  string(APPEND wsn_pc_libs ${flag})
endforeach()
configure_file(${CMAKE_CURRENT_LIST_DIR}/wsn-routing.pc.in ${wsn_generated}/wsn-routing.pc @ONLY)
install(FILES ${wsn_generated}/wsn-routing.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(wsn_is_top_level)
  include(${CMAKE_CURRENT_LIST_DIR}/standalone-package.cmake)
endif()

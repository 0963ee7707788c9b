# SPDX-License-Identifier: GPL-2.0-only
#
# Builds the module against an installed ns-3, by supplying the names that an ns-3 tree would:
# build_lib, build_lib_example, ${libMODULE}, NS3_VER and CMAKE_HEADER_OUTPUT_DIRECTORY.

include(GNUInstallDirs)
string(COMPARE EQUAL ${CMAKE_SOURCE_DIR} ${PROJECT_SOURCE_DIR} wsn_is_top_level)

option(WSN_EXAMPLES "Build the programs" ${wsn_is_top_level})
option(WSN_INSTALL "Let cmake --install install the module" ${wsn_is_top_level})
option(WSN_ASSERTS "Compile the module's asserts and logging in" ON)
option(WSN_TESTS "Build the tests (needs GoogleTest)" OFF)
option(WSN_FUZZ "Build the fuzzer of the file readers (needs Clang)" OFF)
option(WSN_WERROR "Treat warnings as errors" OFF)

if(wsn_is_top_level AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O2" CACHE STRING "Flags of a release build" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_HEADER_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/include/ns3)
file(MAKE_DIRECTORY ${CMAKE_HEADER_OUTPUT_DIRECTORY})

find_program(WSN_CCACHE ccache)
if(WSN_CCACHE AND NOT CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${WSN_CCACHE})
endif()

add_compile_options(-Wall -Wpedantic $<$<BOOL:${WSN_WERROR}>:-Werror>)

include(${CMAKE_CURRENT_LIST_DIR}/find-ns3.cmake)
set(libwsn-routing wsn-routing)
if(NS3_VER STREQUAL 3.35)
  add_compile_options(-include ns3/wsn-ns3-compat.h) # see MakeEvent there
endif()

# The standard that this ns-3's own headers need.
set(CMAKE_CXX_EXTENSIONS OFF)
if(NS3_VER MATCHES "^3\\.(3[0-9]|40)")
  set(CMAKE_CXX_STANDARD 17)
elseif(NS3_VER MATCHES "^3\\.4[1-5]")
  set(CMAKE_CXX_STANDARD 20)
else()
  set(CMAKE_CXX_STANDARD 23)
endif()

# Gives the headers the flat ns3/ folder, and the module header, that they have in an ns-3 tree.
function(wsn_publish_headers module)
  set(includes "")
  foreach(header IN LISTS ARGN)
    if(NOT EXISTS ${PROJECT_SOURCE_DIR}/${header})
      message(FATAL_ERROR "installed-headers.txt lists ${header}, which does not exist.")
    endif()
    get_filename_component(name ${header} NAME)
    file(CREATE_LINK ${PROJECT_SOURCE_DIR}/${header} ${CMAKE_HEADER_OUTPUT_DIRECTORY}/${name}
         SYMBOLIC
    )
    string(APPEND includes "#include \"ns3/${name}\"\n")
  endforeach()
  file(GENERATE OUTPUT ${CMAKE_HEADER_OUTPUT_DIRECTORY}/${module}-module.h CONTENT "${includes}")
endfunction()

macro(build_lib)
  cmake_parse_arguments(
    lib "" LIBNAME "SOURCE_FILES;HEADER_FILES;LIBRARIES_TO_LINK;TEST_SOURCES" ${ARGN}
  )
  wsn_publish_headers(${lib_LIBNAME} ${lib_HEADER_FILES})
  # Shared, so that the linker keeps the TypeIds that a program names only in strings.
  add_library(${lib_LIBNAME} SHARED ${lib_SOURCE_FILES})
  add_library(wsn-routing::wsn-routing ALIAS ${lib_LIBNAME})
  # Releases keep the source interface, not the binary one.
  set_target_properties(${lib_LIBNAME} PROPERTIES SOVERSION ${PROJECT_VERSION})
  target_compile_features(${lib_LIBNAME} PUBLIC cxx_std_${CMAKE_CXX_STANDARD})
  target_include_directories(${lib_LIBNAME} PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
  target_include_directories(${lib_LIBNAME} SYSTEM PUBLIC ${WSN_NS3_INCLUDE_DIR})
  target_compile_options(
    ${lib_LIBNAME} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>
  )
  # No header needs zlib or expat, so a user of the library does not either.
  set(wsn_ns3_libraries ${lib_LIBRARIES_TO_LINK})
  list(REMOVE_ITEM wsn_ns3_libraries "" ${wsn_private_libraries})
  target_link_libraries(${lib_LIBNAME} PUBLIC ${wsn_ns3_libraries} PRIVATE ${wsn_private_libraries})
  if(WSN_ASSERTS)
    target_compile_definitions(${lib_LIBNAME} PUBLIC NS3_ASSERT_ENABLE NS3_LOG_ENABLE)
  endif()

  if(WSN_EXAMPLES)
    add_subdirectory(examples)
  endif()
  if(WSN_INSTALL)
    include(${PROJECT_SOURCE_DIR}/scripts/cmake/standalone-install.cmake)
  endif()
  include(${PROJECT_SOURCE_DIR}/scripts/cmake/standalone-fuzz.cmake)
  if(WSN_TESTS)
    include(${PROJECT_SOURCE_DIR}/scripts/cmake/standalone-tests.cmake)
  endif()
endmacro()

function(build_lib_example)
  cmake_parse_arguments(example "" NAME "SOURCE_FILES;LIBRARIES_TO_LINK" ${ARGN})
  add_executable(${example_NAME} ${example_SOURCE_FILES})
  target_link_libraries(${example_NAME} PRIVATE ${example_LIBRARIES_TO_LINK})
  set_property(GLOBAL APPEND PROPERTY WSN_PROGRAMS ${example_NAME})
endfunction()

# SPDX-License-Identifier: GPL-2.0-only
#
# Registers the GoogleTest cases and the ns-3 test suites with CTest.
enable_testing()
find_package(GTest REQUIRED)
include(GoogleTest)

file(GLOB wsn_unit_tests CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/test/unit/*.cc)
add_executable(wsn-unit-tests ${wsn_unit_tests})
target_link_libraries(wsn-unit-tests PRIVATE wsn-routing GTest::gtest_main)
set_source_files_properties(
  ${PROJECT_SOURCE_DIR}/test/unit/wsn-file-properties-test.cc
  ${PROJECT_SOURCE_DIR}/test/unit/wsn-network-file-test.cc
  ${PROJECT_SOURCE_DIR}/test/unit/wsn-wired-file-test.cc
  PROPERTIES COMPILE_DEFINITIONS WSN_SAMPLES="${PROJECT_SOURCE_DIR}/test/fuzz/samples"
)
gtest_discover_tests(wsn-unit-tests DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)

add_executable(wsn-suite-runner test/suite-runner.cc ${lib_TEST_SOURCES})
target_link_libraries(wsn-suite-runner PRIVATE wsn-routing)
foreach(source IN LISTS lib_TEST_SOURCES)
  if(source MATCHES "([^/]+)-test-suite\\.cc$")
    add_test(NAME ${CMAKE_MATCH_1} COMMAND wsn-suite-runner --suite=${CMAKE_MATCH_1} --verbose
                                           --fullness=EXTENSIVE
    )
  endif()
endforeach()

# Programs that only the script tests run.
file(GLOB wsn_tools CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/test/tools/*.cc)
foreach(source IN LISTS wsn_tools)
  get_filename_component(tool ${source} NAME_WE)
  add_executable(${tool} ${source})
  target_link_libraries(${tool} PRIVATE wsn-routing)
  target_compile_options(${tool} PRIVATE -O0)
endforeach()

# Unoptimised tests compile in half the time, and spend their own time in the libraries.
target_compile_options(wsn-unit-tests PRIVATE -O0)
target_compile_options(wsn-suite-runner PRIVATE -O0)

# Never built here; it tells clang-tidy how the file compiles.
add_library(wsn-outside-project OBJECT EXCLUDE_FROM_ALL test/outside-project/my-study.cc)
target_link_libraries(wsn-outside-project PRIVATE wsn-routing)

include(${CMAKE_CURRENT_LIST_DIR}/standalone-faults.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/standalone-interface-tests.cmake)

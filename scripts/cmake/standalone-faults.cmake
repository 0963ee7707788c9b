# SPDX-License-Identifier: GPL-2.0-only
#
# The fault trials, which a suite and the wsn-faults program share, and the FlowMonitor program.
# With WSN_SANITIZE, wsn-faults-sanitized is wsn-faults with sanitizers; "wsn sanitize" runs it.
option(WSN_SANITIZE "Build the fault trials with AddressSanitizer and UBSan" OFF)

set(wsn_trials ${lib_TEST_SOURCES})
list(FILTER wsn_trials INCLUDE REGEX "/wsn-fault-")

add_library(wsn-fault-trials OBJECT ${wsn_trials})
target_link_libraries(wsn-fault-trials PUBLIC wsn-routing)
target_compile_options(wsn-fault-trials PRIVATE -O0)
get_target_property(wsn_runner_sources wsn-suite-runner SOURCES)
list(REMOVE_ITEM wsn_runner_sources ${wsn_trials})
set_target_properties(wsn-suite-runner PROPERTIES SOURCES "${wsn_runner_sources}")
target_link_libraries(wsn-suite-runner PRIVATE wsn-fault-trials)
target_link_libraries(wsn-faults PRIVATE wsn-fault-trials)

string(REGEX REPLACE "-core([^/]*)$" "-flow-monitor\\1" wsn_flow_monitor ${libcore})
if(EXISTS ${wsn_flow_monitor})
  string(REGEX REPLACE "-core([^/]*)$" "-stats\\1" wsn_stats ${libcore})
  target_link_libraries(wsn-flow-monitor PRIVATE ${wsn_flow_monitor} ${wsn_stats})
else()
  message(STATUS "wsn-routing: this ns-3 has no flow-monitor, so its test will be skipped")
  set_target_properties(wsn-flow-monitor PROPERTIES EXCLUDE_FROM_ALL ON)
endif()

if(WSN_SANITIZE)
  # Of the experiments' parts, the trials need only the ledger. Unoptimised, the run is slower by less than
  # the build is faster.
  set(wsn_sanitized ${lib_SOURCE_FILES})
  list(FILTER wsn_sanitized EXCLUDE REGEX "^helper/.+/")
  foreach(name input/wsn-file-fault input/wsn-input input/wsn-json measure/wsn-packet-ledger
               measure/wsn-results
  )
    list(APPEND wsn_sanitized helper/${name}.cc)
  endforeach()
  add_executable(wsn-faults-sanitized test/tools/wsn-faults.cc ${wsn_trials} ${wsn_sanitized})
  target_include_directories(wsn-faults-sanitized PRIVATE ${PROJECT_BINARY_DIR}/include)
  target_include_directories(wsn-faults-sanitized SYSTEM PRIVATE ${WSN_NS3_INCLUDE_DIR})
  target_link_libraries(wsn-faults-sanitized PRIVATE ${lib_LIBRARIES_TO_LINK})
  target_compile_definitions(wsn-faults-sanitized PRIVATE NS3_ASSERT_ENABLE _GLIBCXX_ASSERTIONS)

  add_executable(wsn-leak-canary-sanitized test/tools/wsn-leak-canary.cc)
  foreach(target wsn-faults-sanitized wsn-leak-canary-sanitized)
    set(flags -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_compile_options(${target} PRIVATE -O0 -g1 ${flags})
    # g++ 12's AddressSanitizer can crash at start where a kernel loads programs too far apart.
    target_link_options(${target} PRIVATE ${flags} $<$<PLATFORM_ID:Linux>:-no-pie>)
    # Or clang-tidy would check each source twice.
    set_target_properties(${target} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  endforeach()
endif()

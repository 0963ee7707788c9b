# SPDX-License-Identifier: GPL-2.0-only
#
# With WSN_FUZZ, wsn-file-fuzzer is libFuzzer over the readers of network files, with sanitizers.
set(wsn_fuzz_target ${PROJECT_SOURCE_DIR}/test/fuzz/wsn-file-fuzzer.cc)
if(NOT WSN_FUZZ)
  # Never built; it tells clang-tidy how the file compiles.
  add_library(wsn-file-fuzzer OBJECT EXCLUDE_FROM_ALL ${wsn_fuzz_target})
  target_link_libraries(wsn-file-fuzzer PRIVATE wsn-routing)
  return()
endif()

set(wsn_readers
    cooja-file edge-list file-fault gml graphml hop-graph input layout link-header link-history
    link-speed link-table network-file ns2-file point-tree position-file sndlib temporary-file
    text-lines text-table wired-builder wired-file xml
)
list(TRANSFORM wsn_readers REPLACE ".+" "${PROJECT_SOURCE_DIR}/helper/scenario/wsn-\\0.cc")
add_executable(wsn-file-fuzzer ${wsn_fuzz_target} ${wsn_readers})
target_include_directories(wsn-file-fuzzer PRIVATE ${PROJECT_BINARY_DIR}/include)
target_include_directories(wsn-file-fuzzer SYSTEM PRIVATE ${WSN_NS3_INCLUDE_DIR})
target_link_libraries(
  wsn-file-fuzzer PRIVATE ${libcore} ${libnetwork} ${libtopology-read} ${ZLIB_LIBRARIES}
)
set(wsn_sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(
  wsn-file-fuzzer PRIVATE -O1 -gline-tables-only -D_GLIBCXX_ASSERTIONS ${wsn_sanitizers}
)
target_link_options(wsn-file-fuzzer PRIVATE ${wsn_sanitizers})

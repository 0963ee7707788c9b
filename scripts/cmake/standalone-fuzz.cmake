# SPDX-License-Identifier: GPL-2.0-only
#
# With WSN_FUZZ, libFuzzer and sanitizers run over the readers of network files (wsn-file-fuzzer) and
# the parsers of headers (wsn-header-fuzzer).

# wsn_add_fuzzer(NAME SOURCE...): test/fuzz/NAME.cc, over those sources of the library
function(wsn_add_fuzzer name)
  if(NOT WSN_FUZZ)
    # Never built; it tells clang-tidy how the file compiles.
    add_library(${name} OBJECT EXCLUDE_FROM_ALL test/fuzz/${name}.cc)
    target_link_libraries(${name} PRIVATE wsn-routing)
    return()
  endif()
  add_executable(${name} test/fuzz/${name}.cc ${ARGN})
  target_include_directories(${name} PRIVATE ${PROJECT_BINARY_DIR}/include)
  target_include_directories(${name} SYSTEM PRIVATE ${WSN_NS3_INCLUDE_DIR})
  target_link_libraries(
    ${name} PRIVATE ${libcore} ${libinternet} ${libnetwork} ${wsn_private_libraries}
  )
  set(sanitizers -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
  target_compile_definitions(${name} PRIVATE _GLIBCXX_ASSERTIONS NS3_ASSERT_ENABLE)
  target_compile_options(${name} PRIVATE -O1 -gline-tables-only ${sanitizers})
  target_link_options(${name} PRIVATE ${sanitizers})
endfunction()

set(wsn_readers ${lib_SOURCE_FILES})
list(FILTER wsn_readers INCLUDE REGEX "^helper/(input|network|formats)/")
wsn_add_fuzzer(wsn-file-fuzzer ${wsn_readers})

set(wsn_parsers
    common/wsn-ipv4-datagram primar/primar-header psu/psu-flow psu/psu-header radio/wsn-radio-frame
    rpl/rpl-data-header rpl/rpl-message rpl/rpl-metrics shr/shr-header
)
list(TRANSFORM wsn_parsers REPLACE ".+" "${PROJECT_SOURCE_DIR}/model/\\0.cc")
wsn_add_fuzzer(wsn-header-fuzzer ${wsn_parsers})

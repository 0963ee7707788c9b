# SPDX-License-Identifier: GPL-2.0-only
#
# Records how the library is compiled, in a file beside it, so that wsn compiles a plug-in in the
# same way. scripts/wsn_tools/toolchain.py reads the file.
include_guard(DIRECTORY)

# wsn_write_plugin_flags(FOLDER INCLUDE_FOLDERS): an include folder may be relative to the library
function(wsn_write_plugin_flags folder include_folders)
  set(library ${libwsn-routing})
  string(TOUPPER "${CMAKE_BUILD_TYPE}" type)
  if(DEFINED CMAKE_CXX_EXTENSIONS AND NOT CMAKE_CXX_EXTENSIONS)
    set(standard ${CMAKE_CXX${CMAKE_CXX_STANDARD}_STANDARD_COMPILE_OPTION})
  else()
    set(standard ${CMAKE_CXX${CMAKE_CXX_STANDARD}_EXTENSION_COMPILE_OPTION})
  endif()
  get_target_property(name ${library} OUTPUT_NAME)
  if(NOT name)
    set(name ${library})
  endif()
  file(
    GENERATE OUTPUT "${folder}/lib${name}.plugin-flags.txt"
    CONTENT "compiler ${CMAKE_CXX_COMPILER}
flags ${CMAKE_CXX_COMPILER_ARG1} ${CMAKE_CXX_FLAGS} ${CMAKE_CXX_FLAGS_${type}} ${standard}
option $<JOIN:$<TARGET_PROPERTY:${library},COMPILE_OPTIONS>,\noption >
define $<JOIN:$<TARGET_PROPERTY:${library},COMPILE_DEFINITIONS>,\ndefine >
include $<JOIN:${include_folders},\ninclude >
"
    CONDITION $<COMPILE_LANGUAGE:CXX>
  )
endfunction()

wsn_write_plugin_flags(
  "$<TARGET_FILE_DIR:${libwsn-routing}>" "$<TARGET_PROPERTY:${libwsn-routing},INCLUDE_DIRECTORIES>"
)

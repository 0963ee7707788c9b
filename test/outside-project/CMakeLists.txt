# SPDX-License-Identifier: GPL-2.0-only
#
# A project of a user's own. It takes the installed library, or with -DWSN_URL=... builds it.
cmake_minimum_required(VERSION 3.16)
project(my-study LANGUAGES CXX)

if(WSN_URL)
  include(FetchContent)
  FetchContent_Declare(wsn-routing GIT_REPOSITORY ${WSN_URL} GIT_TAG main)
  FetchContent_MakeAvailable(wsn-routing)
else()
  find_package(wsn-routing 1.0 REQUIRED)
endif()

add_executable(my-study my-study.cc)
target_link_libraries(my-study PRIVATE wsn-routing::wsn-routing)

# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Configures and builds. Standard output is left to the programs, and a build with nothing to do
# says nothing.
: "${root:?}" "${build:?}"

job_count() {
  echo "${WSN_JOBS:-$(getconf _NPROCESSORS_ONLN)}"
}

# Runs a command while no other wsn is using the build folder.
exclusively() {
  mkdir -p "$build" || fail "cannot make $build; set WSN_BUILD_DIR to a folder that you can write"
  if command -v flock >/dev/null; then flock "$build" "$@"; else "$@"; fi
}

# configure with-tests|without-tests
configure() {
  local output tests=OFF
  [[ $1 == without-tests ]] || tests=ON
  if ! output=$(exclusively cmake -S "$root" -B "$build" -G Ninja "-DWSN_TESTS=$tests" \
    ${WSN_WERROR:+"-DWSN_WERROR=$WSN_WERROR"} 2>&1); then
    echo "$output" >&2
    fail "CMake could not configure the build"
  fi
}

# build_targets TARGET...
build_targets() {
  local routine='^ninja: (no work|Entering)|Re-checking globbed'
  need_packages build
  [[ -f $build/build.ninja ]] || configure without-tests
  exclusively ninja -C "$build" -j "$(job_count)" "$@" |
    { grep --line-buffered -Ev "$routine" >&2 || true; } || fail "the build failed"
}

# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The fault trials under AddressSanitizer, LeakSanitizer and UndefinedBehaviorSanitizer.
: "${root:?}" "${build:?}"

# run_sanitized FOLDER [FLAGS]: runs the trials, and says so if leaks cannot be looked for
run_sanitized() {
  local canary=$1/wsn-leak-canary-sanitized said leaks=1 status=0
  said=$(ASAN_OPTIONS=detect_leaks=0 "$canary" 2>&1) ||
    fail "AddressSanitizer cannot run on this machine: ${said%%$'\n'*}"
  said=$(ASAN_OPTIONS=detect_leaks=1 "$canary" 2>&1) || true
  [[ $said == *"detected memory leaks"* ]] || leaks=0
  ASAN_OPTIONS=detect_leaks=$leaks UBSAN_OPTIONS=print_stacktrace=1 \
    "$1/wsn-faults-sanitized" "${@:2}" || status=$?
  if [[ $leaks -eq 0 ]]; then
    echo "wsn: LEAKS WERE NOT CHECKED: LeakSanitizer missed a deliberate leak. It needs ptrace" \
      "and /proc, and no debugger. It said: ${said:-nothing}" >&2
  fi
  return "$status"
}

# sanitize [FLAGS]
sanitize() {
  local output
  need_checkout sanitize
  need_packages build test
  build=$build/sanitize
  if ! output=$(exclusively cmake -S "$root" -B "$build" -G Ninja -DWSN_TESTS=ON \
    -DWSN_SANITIZE=ON 2>&1); then
    echo "$output" >&2
    fail "CMake could not configure the build"
  fi
  build_targets wsn-faults-sanitized wsn-leak-canary-sanitized
  run_sanitized "$build/bin" "$@"
}

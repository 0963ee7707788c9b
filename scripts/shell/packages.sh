# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Finds out which packages a command lacks, and installs them where there is apt.

# Prints the Debian packages of one purpose.
packages_for() {
  case $1 in
    build)
      echo g++ cmake ninja-build libboost-dev zlib1g-dev libexpat1-dev
      # Whoever points CMake at an ns-3 of their own does not need Debian's.
      [[ -n ${CMAKE_PREFIX_PATH:-} ]] || echo libns3-dev
      ;;
    tools) echo python3 ;;
    plots) echo python3-matplotlib python3-scipy ;;
    cluster) echo python3-distributed ;;
    package) echo dpkg-dev file ;;
    test) echo libgtest-dev python3-pytest python3-pandas python3-docutils tshark fuzzylite pkgconf ;;
    lint) echo clang-format clang-tidy flake8 mypy shellcheck python3-sphinx ;;
  esac
}

has_apt() {
  command -v dpkg-query >/dev/null && command -v apt-get >/dev/null
}

# Debian's modules belong to Debian's Python, which need not be the first on PATH.
system_python() {
  if has_apt; then echo /usr/bin/python3; else echo python3; fi
}

# Succeeds if the package is there. Without dpkg, libraries are left for CMake to look for.
has_package() {
  if has_apt; then
    [[ $(dpkg-query -W -f='${db:Status-Status}' "$1" 2>/dev/null) == installed* ]]
    return
  fi
  case $1 in
    lib* | *-dev) true ;;
    g++) command -v "${CXX:-c++}" >/dev/null ;;
    ninja-build) command -v ninja >/dev/null ;;
    python3-*) python3 -c "import ${1#python3-}" 2>/dev/null ;;
    *) command -v "$1" >/dev/null ;;
  esac
}

# need_packages PURPOSE...
need_packages() {
  local purpose package missing=() as_root=()
  for purpose in "$@"; do
    for package in $(packages_for "$purpose"); do
      has_package "$package" || missing+=("$package")
    done
  done
  [[ ${#missing[@]} -gt 0 ]] || return 0

  has_apt || fail "install your system's equivalents of these Debian packages: ${missing[*]}" \
    "(the build also needs ns-3 and Boost's headers, and the tests GoogleTest)"
  if [[ $(id -u) -ne 0 ]]; then
    command -v sudo >/dev/null || fail "there is no sudo; as root, run: apt-get install ${missing[*]}"
    as_root=(sudo)
  fi
  echo "wsn: installing the missing packages: ${missing[*]}" >&2
  # One unreachable repository fails the update, though the others may have all that we need.
  "${as_root[@]}" apt-get update -qq >&2 || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2 ||
    fail "apt-get could not install: ${missing[*]}"
}

# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-only
#
# Decides whose programs run: those of an installation, of a folder or ns-3 tree that is already
# built, or of the checkout's own build.
: "${root:?}" "${build:?}"

# cmake --install writes this file: the way to the programs' folder, and then their names.
is_installed() {
  [[ -f $root/programs.txt ]]
}

# need_checkout COMMAND
need_checkout() {
  ! is_installed || fail "$1 needs a checkout of wsn-routing, and this wsn is installed"
}

program_names() {
  if is_installed; then
    sed 1d "$root/programs.txt"
  else
    (cd "$root/examples" && printf '%s\n' *.cc | sed 's/\.cc$//')
  fi
}

# Sets WSN_PROGRAMS if the programs are somebody else's to build.
find_built_programs() {
  local tree=${root%/contrib/wsn-routing}
  [[ -z ${WSN_PROGRAMS:-} ]] || return 0
  if is_installed; then
    WSN_PROGRAMS=$(cd "$root/$(sed 1q "$root/programs.txt")" && pwd)
  elif [[ -d $tree/build/contrib/wsn-routing/examples && -z ${WSN_BUILD_DIR:-} &&
    ! -f $build/build.ninja ]]; then
    echo "wsn: running the programs of the ns-3 tree $tree, as it was last built" >&2
    WSN_PROGRAMS=$tree
  fi
}

build_programs() {
  local names
  mapfile -t names < <(program_names)
  build_targets "${names[@]}"
}

# run_program PROGRAM [FLAGS]
run_program() {
  local names program flag flags=()
  names=$(program_names | xargs)
  [[ $# -gt 0 ]] || fail "run needs a program: $names"
  grep -qxF -- "$1" <<<"$(program_names)" || fail "no program is called '$1'; there are: $names"
  find_built_programs
  program=${WSN_PROGRAMS:-$build/bin}/$1
  if [[ -z ${WSN_PROGRAMS:-} ]]; then
    build_targets "$1"
  elif [[ ! -f $program ]]; then
    program=$(run_python wsn_tools.programs "$WSN_PROGRAMS" "$1")
  fi
  for flag in "${@:2}"; do
    if [[ $flag == --plugin=?* ]]; then
      need_packages tools
      flag=--plugin=$(run_python wsn_tools.plugins "$program" "${flag#*=}")
    fi
    flags+=("$flag")
  done
  exec "$program" ${flags[@]+"${flags[@]}"}
}

# shellcheck shell=bash
# SPDX-License-Identifier: GPL-2.0-only
#
# The linters. Any warning is an error.
: "${root:?}" "${build:?}"

# Prints the project's files whose names match a pattern, each ended by a NUL. What a release made
# never changes, so it is left out.
files_named() {
  find model helper examples test scripts doc \
    \( -path test/released -o -path test/scripts/stored \) -prune -o -type f -name "$1" -print0
}

lint() {
  need_packages build test lint
  configure with-tests
  cd "$root" || exit
  local python
  python=$(system_python)

  echo "clang-format"
  { files_named '*.cc' && files_named '*.h'; } | xargs -0 clang-format --dry-run --Werror
  echo "shellcheck"
  shellcheck --external-sources scripts/wsn scripts/shell/*.sh .ci/run
  echo "flake8"
  "$python" -m flake8 --jobs=1 scripts test doc wscript-compat/wscript
  echo "mypy"
  find scripts doc -name '*.py' -print0 |
    xargs -0 "$python" -m mypy --cache-dir "$build/mypy" wscript-compat/wscript
  echo "sphinx"
  "$python" -B -m sphinx -W -q -b html doc "$build/doc"
  echo "clang-tidy"
  files_named '*.cc' |
    xargs -0 -n 1 -P "$(job_count)" clang-tidy -p "$build" --quiet \
      --extra-arg=-Wno-ignored-optimization-argument 2>&1 |
    { grep -Ev '^[0-9]+ warnings? generated' || true; }
}

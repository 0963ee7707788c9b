# SPDX-License-Identifier: GPL-2.0-only
"""The module as others get it: installed, packaged, fetched, or in an ns-3 tree."""

import json
import os
import re
import runpy
import shlex
import shutil
import subprocess

import pytest
from conftest import BIN, ROOT

VERSION = (ROOT / "VERSION").read_text().strip()
OUTSIDE = ROOT / "test/outside-project"
# A user's environment says nothing of our build.
ENV = {name: value for name, value in os.environ.items() if not name.startswith("WSN_")}


def call(*command, cwd=None, **env):
    process = subprocess.run(command, cwd=cwd, env={**ENV, **env}, capture_output=True, text=True,
                             timeout=900)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """An installation, moved afterwards to a folder with a space in its name."""
    folder = tmp_path_factory.mktemp("installed")
    call("cmake", "--install", BIN.parent, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "my tools")


@pytest.fixture(scope="module")
def study(prefix):
    """The build folder of a project that has found the installation."""
    build = prefix.parent / "study"
    search = os.pathsep.join([str(prefix), ENV.get("CMAKE_PREFIX_PATH", "")])
    call("cmake", "-S", OUTSIDE, "-B", build, "-G", "Ninja", CMAKE_PREFIX_PATH=search)
    call("cmake", "--build", build)
    return build


def test_an_outside_project_finds_the_package(study):
    assert call(study / "my-study") == "Delivered 5 of 5\n"


def test_pkg_config_gives_all_that_a_compiler_needs(prefix, tmp_path):
    (description,) = prefix.glob("lib*/**/wsn-routing.pc")
    search = {"PKG_CONFIG_PATH": str(description.parent)}
    assert call("pkg-config", "--modversion", "wsn-routing", **search).strip() == VERSION
    flags = shlex.split(call("pkg-config", "--cflags", "--libs", "wsn-routing", **search))
    call("c++", OUTSIDE / "my-study.cc", *flags, "-o", tmp_path / "my-study")
    libraries = os.pathsep.join(flag[2:] for flag in flags if flag.startswith("-L"))
    assert call(tmp_path / "my-study", LD_LIBRARY_PATH=libraries) == "Delivered 5 of 5\n"


def test_the_installation_leans_on_no_checkout(prefix):
    assert f"=> {prefix}/" in call("ldd", prefix / "bin/shr-sense")
    for path in prefix.rglob("*"):
        assert prefix in path.resolve().parents
        if path.suffix in (".cmake", ".pc", ".txt", ".h"):
            assert f"{ROOT}/" not in path.read_text(), path


def test_the_installed_command_runs_compares_and_reports(prefix, tmp_path):
    wsn = prefix / "bin/wsn"
    assert call(wsn, "--version") == f"wsn-routing {VERSION}\n"
    (tmp_path / "line.txt").write_text("a 0 0\nb 8 0\nc 16 0\n")
    network = ["--network=line.txt", "--range=10"]
    result = json.loads(call(wsn, "run", "wsn-collect", *network, "--json=-", cwd=tmp_path))
    assert (result["network"], result["run"]["version"]) == ({"nodes": 3, "links": 2}, VERSION)
    call(wsn, "compare", "primar", *network, "--seeds=1", cwd=tmp_path)
    report = (tmp_path / "results/compare/report.html").read_text()
    assert "wsn run wsn-collect" in report and "scripts/wsn" not in report


def test_the_installed_command_has_the_other_simulators_figures(prefix, tmp_path):
    table = call(prefix / "bin/wsn", "reproduce", "simulators", "--only=glomosim/chain1_light_32",
                 cwd=tmp_path)
    assert "1 agree, 0 miss" in table


def test_the_installed_command_builds_a_plugin(prefix, tmp_path):
    source = prefix / "share/doc/wsn-routing/examples/plugins/greedy.cc"
    table = call(prefix / "bin/wsn", "compare", "greedy", "olsr", f"--plugin={source}",
                 "--nodes=10", "--seeds=1", cwd=tmp_path, XDG_CACHE_HOME=str(tmp_path / "cache"))
    assert [line.split()[:2] for line in table.splitlines()[3:5]] == [
        ["greedy", "1"], ["olsr", "1"]]
    assert (tmp_path / "results/compare/report.html").exists()
    (library,) = tmp_path.glob("cache/wsn-routing/plugins/*/greedy.so")
    assert f"=> {prefix}/" in call("ldd", library)


@pytest.mark.parametrize("command", ["build", "test", "lint", "sanitize", "package"])
def test_the_installed_command_refuses_what_needs_a_checkout(prefix, command):
    process = subprocess.run([prefix / "bin/wsn", command], env=ENV, capture_output=True, text=True)
    assert process.returncode == 2 and "needs a checkout" in process.stderr


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps") or "CMAKE_PREFIX_PATH" in ENV,
                    reason="the package is for Debian's own ns-3")
def test_the_debian_package_names_what_it_needs(tmp_path):
    call("cpack", "--config", BIN.parent / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob(f"wsn-routing_{VERSION}_*.deb")
    needs = {need.split()[0] for need in call("dpkg-deb", "-f", package, "Depends").split(",")}
    assert {"libns3-dev", "libstdc++6", "zlib1g", "libexpat1", "python3-matplotlib",
            "python3-scipy"} <= needs
    assert "g++" in needs
    assert any(re.fullmatch(r"libns3\.\d+.*", need) for need in needs)
    assert "./usr/bin/wsn -> ../share/wsn-routing/scripts/wsn" in call("dpkg-deb", "-c", package)


def test_a_project_that_fetches_the_module_gets_only_the_library(tmp_path):
    call("cmake", "-S", OUTSIDE, "-B", tmp_path, "-G", "Ninja", "-DWSN_URL=unused",
         f"-DFETCHCONTENT_SOURCE_DIR_WSN-ROUTING={ROOT}")
    assert "CMAKE_BUILD_TYPE:STRING=\n" in (tmp_path / "CMakeCache.txt").read_text()
    steps = call("ninja", "-C", tmp_path, "-t", "commands")
    assert "shr-forwarder.cc" in steps and "shr-sense.cc" not in steps
    # The library takes minutes, and has been built once already.
    call("ninja", "-C", tmp_path, "CMakeFiles/my-study.dir/my-study.cc.o")
    call("cmake", "--install", tmp_path, "--prefix", tmp_path / "prefix")
    assert not (tmp_path / "prefix").exists()


def test_waf_and_cmake_build_the_same_files(prefix):
    lists = runpy.run_path(str(ROOT / "wscript-compat/wscript"))["read_lists"](ROOT)
    steps = json.loads((BIN.parent / "compile_commands.json").read_text())
    assert {str(ROOT / name) for name in lists["sources"]} == {
        step["file"] for step in steps if "/wsn-routing.dir/" in step["command"]}
    assert {name.rpartition("/")[2] for name in lists["headers"]} == {
        path.name for path in prefix.glob("include/ns3/*")
    } - {"wsn-routing-module.h", "wsn-ns3-version.h"}
    (package,) = prefix.glob("lib*/**/wsn-routing-config.cmake")
    linked = re.findall(r"/libns3[.\d]*-([a-z-]+?)(?:-debug|-default|-optimized)?\.so",
                        package.read_text())
    assert set(lists["modules"]) == set(linked) - {"netanim"}


def test_in_an_ns3_tree_the_command_runs_that_trees_programs(tmp_path):
    module = tmp_path / "contrib/wsn-routing"
    for folder in ("scripts", "examples"):
        shutil.copytree(ROOT / folder, module / folder)
    program = tmp_path / "build/contrib/wsn-routing/examples/ns3.41-shr-sense-debug"
    program.parent.mkdir(parents=True)
    program.write_text('#!/bin/sh\necho "the tree got $*"\n')
    program.chmod(0o755)
    assert call(module / "scripts/wsn", "run", "shr-sense", "--x=1") == "the tree got --x=1\n"
    process = subprocess.run([module / "scripts/wsn", "run", "psu-vsn"], env=ENV,
                             capture_output=True, text=True)
    assert process.returncode == 2 and "no program is called 'psu-vsn'" in process.stderr
    assert not (module / "build").exists()


def test_the_citation_names_this_version():
    assert f"\nversion: {VERSION}\n" in (ROOT / "CITATION.cff").read_text()

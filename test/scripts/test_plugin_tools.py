# SPDX-License-Identifier: GPL-2.0-only
"""How wsn builds plug-ins, keeps them, and takes them into sweeps.

A plug-in with ns-3's headers takes seconds to compile, so most of these have none. They write a
word on standard error as they load, which a sweep keeps with each run.
"""

import json
import os
import shutil
import subprocess
import sys

import pytest
from conftest import BIN, ROOT
from test_report import Page
from test_sweep import wait_for

from wsn_tools import toolchain
from wsn_tools.plugins import prepare_plugin

SPEAKER = '#include <cstdio>\n#include "my word#$.h"\nconst int said = std::fputs(WORD, stderr);\n'
TINY = "nodes = 3\nduration = 30\n"


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "the cache"))
    return tmp_path / "the cache/wsn-routing/plugins"


def set_word(study, word):
    (study / "my word#$.h").write_text(f'#define WORD "{word} "\n')


@pytest.fixture
def study(tmp_path):
    """A folder with a plug-in, its header and a sweep file, away from where commands are given."""
    folder = tmp_path / "my study"
    folder.mkdir()
    (folder / "a b.cc").write_text(SPEAKER)
    set_word(folder, "one")
    write_sweep(folder, 'plugin = "a b.cc"\nseeds = 2\n[flags]\n')
    return folder


def write_sweep(study, text):
    (study / "s.toml").write_text(f'program = "wsn-collect"\n{text}{TINY}')


def words(workshop):
    """Returns what the plug-ins said in each run of the table."""
    runs = [json.loads((workshop.folder / "results/s" / row["file"]).read_text())
            for row in workshop.rows()]
    return [run["sweep"]["stderr"].strip() for run in runs]


def start_run(folder, *flags):
    return subprocess.Popen([ROOT / "scripts/wsn", "run", "wsn-collect", "--check", *flags],
                            cwd=folder, env={**os.environ, "WSN_PROGRAMS": str(BIN)}, text=True,
                            stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)


def run_errors(folder, *flags):
    return start_run(folder, *flags).communicate(timeout=600)[1]


def test_run_builds_a_source_once_and_again_when_its_header_changes(study, cache):
    together = [start_run(study, "--plugin=a b.cc") for _ in range(3)]
    said = [process.communicate(timeout=600)[1] for process in together]
    assert all(text.endswith("one ") for text in said) and "".join(said).count("building") == 1
    assert run_errors(study.parent, "--plugin=my study/a b.cc") == "one "
    (library,) = cache.glob("*/*")
    set_word(study, "two")
    assert run_errors(study, "--plugin=a b.cc", f"--plugin={library}").endswith("\ntwo one ")


@pytest.mark.parametrize("text, cause", [
    ("\nint x = y;", "bad.cc:2:9: error"), ('#include "gone.h"', "gone.h"),
    ("int Missing();\nint x = Missing();", "Missing()")])
def test_the_compilers_errors_are_shown(study, cache, tool, text, cause):
    (study / "bad.cc").write_text(text)
    run = start_run(study, "--plugin=bad.cc")
    compare = tool("compare", "--plugin=my study/bad.cc")
    for stderr in (run.communicate(timeout=600)[1], compare.stderr):
        assert cause in stderr and "does not build" in stderr.splitlines()[-1]
    assert (run.returncode, compare.returncode, list(cache.iterdir())) == (2, 2, [])


def test_a_plugin_is_compiled_as_the_programs_are_but_may_draw_warnings(study):
    (step,) = [step for step in json.loads((BIN.parent / "compile_commands.json").read_text())
               if step["file"] == str(ROOT / "examples/wsn-collect.cc")]
    theirs = step["command"].split()
    ours = toolchain.find_toolchain(BIN / "wsn-collect").compile
    assert ours[0] == theirs[0]
    assert {word for word in theirs if word.startswith(("-D", "-std", "-O"))} <= set(ours)
    (study / "a b.cc").write_text("void F() { int idle; }\n")
    run = start_run(study, "--plugin=a b.cc")
    assert "warning: unused variable" in run.communicate(timeout=600)[1] and run.returncode == 0


def test_another_build_of_the_module_gets_its_own_library(study, tmp_path, monkeypatch):
    copy = tmp_path / "lib"
    copy.mkdir()
    library = shutil.copy((BIN.parent / "libwsn-routing.so").resolve(), copy)
    shutil.copy(BIN.parent / "libwsn-routing.plugin-flags.txt", copy)
    monkeypatch.setenv("LD_LIBRARY_PATH", str(copy))
    before = prepare_plugin(study / "a b.cc", BIN / "wsn-collect")
    with open(library, "ab") as file:
        file.write(b"\0")
    assert prepare_plugin(study / "a b.cc", BIN / "wsn-collect").library != before.library


def test_a_cache_that_cannot_be_made_gives_way_to_a_temporary_one(study, tmp_path, monkeypatch):
    (tmp_path / "the cache").touch()
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    assert run_errors(study, "--plugin=a b.cc").endswith("one ")
    assert len(list(tmp_path.glob("wsn-routing-plugins-*/*/a b.so"))) == 1


@pytest.mark.parametrize("start, end", [
    ("libns3-", ".so.37"), ("libns3.48-", "-debug.so"), ("libns3-dev-", ".so")])
def test_a_plugin_may_link_any_module_of_the_same_profile(tmp_path, start, end):
    modules = [tmp_path / f"{start}{name}{end}" for name in ("core", "dsr", "lr-wpan")]
    for path in [*modules, tmp_path / f"{start}dsr-test{end}", tmp_path / f"{start}dsr-default.so"]:
        path.touch()
    assert toolchain._list_ns3_modules(modules[:1]) == modules


def test_a_sweep_never_reuses_runs_across_a_change_of_its_plugin(study, workshop, tool):
    assert tool("sweep", "my study/s.toml").returncode == 0
    assert words(workshop) == ["one"] * 2
    set_word(study, "two")
    write_sweep(study, 'plugin = "a b.cc"\nseeds = 3\n[flags]\n')
    assert "s: 3 runs, of which" not in tool("sweep", "my study/s.toml").stderr
    assert words(workshop) == ["two"] * 3


def test_neither_the_cache_nor_the_folder_tells_runs_apart(study, workshop, tool, monkeypatch):
    tool("sweep", "my study/s.toml")
    assert [row["plugin"] for row in workshop.rows()] == ["a b.cc"] * 2
    for path in workshop.folder.glob("results/s/**/*.*"):
        assert "the cache" not in path.read_text(), path
    monkeypatch.setenv("XDG_CACHE_HOME", str(workshop.folder / "another"))
    study.rename(workshop.folder / "moved")
    assert "2 runs, all done" in tool("sweep", "moved/s.toml").stderr


def test_a_list_among_the_flags_gives_each_run_one_plugin(study, workshop, tool):
    for word in ("two", "three"):
        (study / f"{word}.cc").write_text(f'#include <cstdio>\nint x = fputs("{word}", stderr);')
    library = study / "three.so"
    shutil.copy(prepare_plugin(study / "three.cc", BIN / "wsn-collect").library, library)
    write_sweep(study, 'plugin = "a b.cc"\n[flags]\nplugin = ["two.cc", "three.so"]\n')
    assert tool("sweep", "my study/s.toml").returncode == 0
    assert words(workshop) == ["one two", "one three"]
    assert [row["plugin"] for row in workshop.rows()] == ["'a b.cc' two.cc", "'a b.cc' three.so"]
    library.write_bytes(library.read_bytes() + b"\0")
    assert "2 runs, of which 1 are done" in tool("sweep", "my study/s.toml").stderr


def test_a_library_that_changes_during_a_run_gives_no_result(study, workshop, tool):
    (study / "grows.cc").write_text(
        '#include <cstdio>\nstruct Grow { ~Grow() { if (fopen("../results/s/sweep.json", "r"))\n'
        'fputs("more", fopen("grows.so", "a")); } } grow;\n')
    shutil.copy(prepare_plugin(study / "grows.cc", BIN / "wsn-collect").library, study)
    write_sweep(study, 'plugin = "grows.so"\n[flags]\n')
    process = tool("sweep", "my study/s.toml")
    assert "plug-in grows.so on" in process.stderr and "is not the build" in process.stderr
    assert (process.returncode, workshop.rows()) == (1, [])


def test_dask_workers_need_none_of_the_users_files(study, workshop, cache):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", protocol="tcp://",
                                  dashboard_address="127.0.0.1:0",
                                  scheduler_kwargs={"dashboard": False}) as cluster:
        processes = [workshop.start("sweep", "my study/s.toml", "--scheduler",
                                    cluster.scheduler_address)]
        try:
            wait_for(lambda: len(cluster.scheduler.tasks) == 3 or processes[0].poll() is not None)
            for folder in (study, cache):
                shutil.rmtree(folder)
            processes.append(subprocess.Popen(
                [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address,
                 "--host=127.0.0.1", "--nthreads=1", "--no-nanny", "--no-dashboard",
                 f"--local-directory={workshop.folder}"], cwd=workshop.folder,
                env={key: value for key, value in os.environ.items() if key != "PYTHONPATH"},
                stderr=subprocess.DEVNULL))
            stderr = processes[0].communicate(timeout=120)[1]
        finally:
            for process in processes:
                process.kill()
                process.wait()
    assert processes[0].returncode == 0, stderr
    assert words(workshop) == ["one"] * 2
    assert [row["plugin"] for row in workshop.rows()] == ["a b.cc"] * 2


# OLSR with a metric that comes from a module that we do not link, and is named like a formula.
OWN_PROTOCOL = """
#include "ns3/dsr-fs-header.h"
#include "ns3/olsr-helper.h"
#include "ns3/wsn-registry.h"

const bool registered = [] {
    auto entry = ns3::wsn::MakeIpv4Entry("my.olsr", ns3::OlsrHelper());
    entry.report = [](const ns3::wsn::Deployment&, ns3::wsn::Results& results) {
        results.metrics["=bytes"] = ns3::dsr::DsrFsHeader().GetSerializedSize();
    };
    return ns3::wsn::RegisterProtocol(entry);
}();
"""


def test_compare_takes_a_protocol_that_uses_another_module(study, workshop, tool):
    if not any("-dsr" in word for word in toolchain.find_toolchain(BIN / "wsn-collect").link):
        pytest.skip("this ns-3 has no DSR")
    (study / "own.cc").write_text(OWN_PROTOCOL)
    process = tool("compare", "--plugin=my study/own.cc", "--nodes=4", "--duration=100",
                   "--seeds=1", "--out=out")
    assert process.returncode == 0, process.stderr
    rows = {row["protocol"]: row for row in workshop.rows("out/results.csv")}
    assert rows["my.olsr"]["'=bytes"] == "8"  # ns-3 adds two node ids to the 4 bytes of RFC 4728.
    assert rows["my.olsr"]["delay_mean_s"] == rows["olsr"]["delay_mean_s"]
    page = Page(workshop.folder / "out/report.html")
    assert any("run wsn-collect '--plugin=my study/own.cc' " in text for text in page.texts)

# SPDX-License-Identifier: GPL-2.0-only
"""wsn sweep: its files, its failures, and how it stops and goes on."""

import json
import os
import pty
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from conftest import BIN, ROOT

from wsn_tools import progress
from wsn_tools.job import identify_build
from wsn_tools.programs import Programs

GRID = 'seeds = 3\n[flags]\nprotocol = ["new", "old"]\nload = [1, 2.5]\n'


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def held(workshop):
    """Returns the parent of each run that waits, by the run's process id."""
    texts = {int(path.name[5:]): path.read_text() for path in workshop.folder.glob("held-*")}
    return {pid: int(text) for pid, text in texts.items() if text}


def saved(workshop):
    return list(workshop.folder.glob("results/s/runs/*.json"))


def has_ended(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].startswith("Z")
    except OSError:
        return True


def test_a_grid_runs_seed_by_seed_into_a_tidy_table(workshop, tool):
    pandas = pytest.importorskip("pandas")
    workshop.write(GRID)
    process = tool("sweep", "s.toml", "-j1")
    assert process.returncode == 0
    assert [line.split()[2][-1] for line in workshop.log()] == list("111122223333")
    # Delays of 13.75, 23.75 and 33.75 s; Student's t for three seeds is 4.303.
    assert "old, load=2.5      3  24,000 ± 25,000" in process.stdout

    table = pandas.read_csv(workshop.folder / "results/s/results.csv")
    assert len(table) == 12 and set(table["format"]) == {1}
    row = table.query("protocol == 'old' and load == 2.5 and seed == 2").iloc[0]
    assert (row["delay_mean_s"], row["drops.no_route"]) == (23.75, 0)
    record = json.loads((workshop.folder / "results/s" / row["file"]).read_text())
    assert record["metrics"]["delay_mean_s"] == 23.75 and record["sweep"]["format"] == 1


def test_a_wider_grid_and_a_damaged_file_cost_only_their_own_runs(workshop, tool):
    workshop.write(GRID)
    tool("sweep", "s.toml")
    saved(workshop)[0].write_text('{"schema": 1, "metr')
    workshop.write('seeds = 3\n[flags]\nload = [2.5, 1.0, 4]\nprotocol = ["new", "old"]\n')
    tool("sweep", "s.toml")
    assert (len(workshop.log()), len(workshop.rows())) == (12 + 6 + 1, 18)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_it_resumes_with_nothing_lost_or_run_twice(workshop, tool, number):
    workshop.write(GRID)
    (workshop.folder / "hold-2").touch()
    process = workshop.start("sweep", "s.toml", "-j2", process_group=0)
    try:
        wait_for(lambda: len(held(workshop)) == 2 and len(saved(workshop)) == 4)
        assert "another sweep is running" in tool("sweep", "s.toml").stderr
    finally:
        os.killpg(process.pid, number)  # as a terminal does
    stderr = process.communicate(timeout=120)[1]
    if number != signal.SIGKILL:
        assert process.returncode == 128 + number and "failed" not in stderr
        assert len(workshop.rows()) == 4
    wait_for(lambda: all(map(has_ended, held(workshop))))

    (workshop.folder / "hold-2").unlink()
    assert tool("sweep", "s.toml").returncode == 0
    assert len(workshop.log()) == len(set(workshop.log())) == len(workshop.rows()) == 12


def test_another_builds_results_are_refused_or_set_aside(workshop, tool):
    workshop.write(GRID)
    tool("sweep", "s.toml")
    workshop.program.write_text(workshop.program.read_text().replace("seed * 10", "seed * 100"))
    refused = tool("sweep", "s.toml")
    assert (refused.returncode, len(workshop.log())) == (2, 12)
    assert "another build" in refused.stderr and "--fresh" in refused.stderr

    assert tool("sweep", "s.toml", "--fresh").returncode == 0
    assert all(float(row["delay_mean_s"]) > 100 for row in workshop.rows())
    assert len(workshop.rows("results/s/earlier-1/results.csv")) == 12
    # Not even when its files are copied in by hand.
    shutil.copytree(workshop.folder / "results/s/earlier-1/runs",
                    workshop.folder / "results/s/runs", dirs_exist_ok=True)
    tool("sweep", "s.toml")
    assert all(float(row["delay_mean_s"]) > 100 for row in workshop.rows())


def test_a_build_that_changes_midway_gives_no_result(workshop):
    workshop.write("seeds = 3\n")
    (workshop.folder / "hold-2").touch()
    process = workshop.start("sweep", "s.toml", "-j1")
    wait_for(lambda: held(workshop))
    workshop.program.write_text(workshop.program.read_text() + "# rebuilt\n")
    (workshop.folder / "hold-2").unlink()
    assert "not the build that the sweep began with" in process.communicate(timeout=120)[1]
    assert (process.returncode, [row["seed"] for row in workshop.rows()]) == (1, ["1"])


def test_a_build_includes_the_modules_library(tmp_path, monkeypatch):
    program = str(BIN / "wsn-collect")
    before = identify_build(program)
    library = Path(shutil.copy((BIN.parent / "libwsn-routing.so").resolve(), tmp_path))
    monkeypatch.setenv("LD_LIBRARY_PATH", str(tmp_path))
    assert identify_build(program) == before
    library.write_bytes(library.read_bytes() + b"\0")
    assert identify_build(program) != before


def test_an_edited_input_file_is_run_again(workshop, tool):
    workshop.write('[flags]\nnetwork = ["a.csv", "b.csv"]\n')
    for name in ("a.csv", "b.csv"):
        (workshop.folder / name).write_text("0 0")
    tool("sweep", "s.toml")
    (workshop.folder / "b.csv").write_text("1 1")
    tool("sweep", "s.toml")
    assert [line.split()[0] for line in workshop.log()[2:]] == ["--network=b.csv"]


@pytest.mark.parametrize("start, wasted", [("absent", 0), ("unlisted", 0), ("there", 3)])
def test_a_file_that_the_runs_write_is_not_an_input(workshop, tool, start, wasted):
    workshop.write('seeds = 2\n[flags]\ntrace = "out.txt"\nnetwork = "a.csv"\n')
    for name in ["a.csv", *["out.txt"] * (start == "there")]:
        (workshop.folder / name).write_text("0 0")
    assert tool("sweep", "s.toml", "-j1").returncode == 0
    made = len(workshop.log())
    assert 2 <= made <= 2 + wasted
    path = workshop.folder / "results/s/sweep.json"
    manifest = json.loads(path.read_text())
    assert (manifest["outputs"], list(manifest["inputs"])) == (["trace=out.txt"], ["a.csv"])
    if start == "unlisted":
        del manifest["outputs"]
        path.write_text(json.dumps(manifest))
    assert tool("sweep", "s.toml").returncode == 0
    assert (len(workshop.log()), len(workshop.rows())) == (made, 2)


def test_an_input_that_appears_later_is_run_again(workshop, tool):
    workshop.write('[flags]\nnetwork = "a.csv"\n')
    tool("sweep", "s.toml")
    (workshop.folder / "a.csv").write_text("0 0")
    tool("sweep", "s.toml")
    assert len(workshop.log()) == 2


def test_an_input_that_is_edited_midway_gives_no_result(workshop):
    workshop.write('seeds = 3\n[flags]\nnetwork = "a.csv"\n')
    (workshop.folder / "a.csv").write_text("0 0")
    (workshop.folder / "hold-2").touch()
    process = workshop.start("sweep", "s.toml", "-j1")
    wait_for(lambda: held(workshop))
    (workshop.folder / "a.csv").write_text("10 10")
    (workshop.folder / "hold-2").unlink()
    assert "a.csv is not the file that the sweep began with" in process.communicate(timeout=120)[1]
    assert (process.returncode, [row["seed"] for row in workshop.rows()]) == (1, ["1"])


def test_a_mistyped_column_stops_a_sweep_once_every_point_is_tried(workshop, tool):
    workshop.write('table = ["delay_mean"]\n' + GRID)
    (workshop.folder / "hold-2").touch()
    process = workshop.start("sweep", "s.toml", "-j1")
    try:
        warning, error = process.communicate(timeout=60)[1].splitlines()[-2:]
    finally:
        process.kill()
    words = "s.toml:2: no run has measured 'delay_mean'; did you mean 'delay_mean_s'?"
    assert "warning" in warning and words in warning and "stopped early" in error and words in error
    assert (process.returncode, [row["seed"] for row in workshop.rows()]) == (2, ["1"] * 4)

    # Only the user can know whether a later seed has it.
    (workshop.folder / "hold-2").unlink()
    tool("sweep", "s.toml")
    assert len(workshop.log()) == len(workshop.rows()) == 12


def test_failed_runs_are_reported_and_the_rest_go_on(workshop, tool):
    workshop.write('timeout = 3\n[flags]\nfault = ["hang", "exit", "crash", "chatter", "none"]\n')
    process = tool("sweep", "s.toml", "-j2")
    assert process.returncode == 1 and "4 runs failed" in process.stderr
    assert ("own --fault=exit --RngRun=1 --json=-\n  exit status 1\n  the flux is low\n"
            in process.stderr)
    for cause in ("signal 9", "not JSON, but starts 'hello", "timeout of 3 s"):
        assert cause in process.stderr
    assert [row["fault"] for row in workshop.rows()] == ["none"]

    (workshop.folder / "mended").touch()
    workshop.write('[flags]\nfault = ["exit", "none"]\n')
    assert tool("sweep", "s.toml").returncode == 0
    assert [row["fault"] for row in workshop.rows()] == ["exit", "none"]


@pytest.mark.parametrize("program, text, line, words", [
    ("./own", "seed = 3", 2, "did you mean 'seeds'?"),
    ("./own", "seeds = 0", 2, "'seeds' must be"),
    ("./own", "[flag]\nload = 1", 2, "did you mean 'flags'?"),
    ("./own", "[flags]\n\nlaod = [1, 2]", 4, "no flag 'laod'; did you mean 'load'?"),
    ("./own", "[flags]\nload = []", 3, "'load' must be"),
    ("./own", "[flags]\nload = [\n1,\n1.0,\n]", 5, "has '1' twice"),
    ("./own", "[flags]\nRngRun = [1, 2]", 3, "use 'seeds'"),
    ("./own", "[flags]\nprotocol = new", 3, "quotes"),
    ("./own", "seeds =\N{NO-BREAK SPACE}3", 2, "no-break space"),
    ("./own", '[[grid]]\nname = "a"\n[[grid]]\nname = "b"\nflgas = {}', 6, "mean 'flags'?"),
    ("./own", GRID + '[[claim]]\nrules.a = "x[protocol=nwe] < 0"', 7, "did you mean 'new'?"),
    ("./own", GRID + '[[claim]]\nrules.a = "x[protocol=new]"', 7, "a rule compares"),
    ("./own", GRID + '[[figure]]\nx = "lod"\npanel = [{y = "y"}]', 7, "did you mean 'load'?"),
    ("./own", GRID + '[[claim]]\nrules.a = "max(x) < 0"', 7, "two or more arguments"),
    ("shr-sense", 'table = ["drops.queue_ful"]', 2, "did you mean 'drops.queue_full'?"),
    ("./own", 'plugin = "a.cc"', 2, "./own takes no plug-ins"),
    ("shr-sense", "plugin = 3", 2, "'plugin' must name a file"),
    ("shr-sense", '[flags]\nplugin = "gone.cc"', 3, "there is no plug-in file"),
    ("shr-sense", 'plugin = "s.toml"', 2, "shr-sense cannot load s.toml"),
    ("./gone", "", 1, "is not a file"),
    ("shr-sens", "", 1, "did you mean 'shr-sense'?"),
    ("shr-sense", "[flags]\ntransientfailure = 0.1", 3, "did you mean 'transientFailures'?"),
    ("shr-sense", '[flags]\nprotocol = [\n"ssr",\n"shr_rr",\n]', 5, "did you mean 'shr-rr'?"),
    ("shr-sense", "[flags]\nnodes = 50\nrange = [100, -1]", 4, "--range must be a number"),
    ("shr-sense", '[flags]\n"ns3::shr::RoutingProtocol::Slott" = 1', 3, "Protocol::Slot'?"),
    ("shr-sense", '[flags]\nnetwork = "lab.csv"', 3, "there is no file"),
])
def test_a_mistake_is_refused_before_anything_runs(workshop, tool, program, text, line, words):
    workshop.write(text + "\n", program)
    process = tool("sweep", "s.toml")
    assert (process.returncode, process.stderr.count("\n")) == (2, 1)
    assert process.stderr.startswith(f"wsn: s.toml:{line}: ") and words in process.stderr
    assert not workshop.log() and not (workshop.folder / "results").exists()


@pytest.mark.parametrize("encoding, end", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"),
                                           ("utf-8", "\r")])
def test_a_file_may_come_from_any_editor(workshop, tool, encoding, end):
    text = f'program = "./own"\n{GRID}'.replace("\n", end)
    (workshop.folder / "s.toml").write_bytes(text.encode(encoding))
    assert tool("sweep", "s.toml", "--check").stdout.startswith("s.toml: 12 runs")


def test_a_folder_keeps_the_programs_reasons_for_drops(workshop, tool, monkeypatch):
    workshop.write('table = ["drops.policed"]\n')
    assert tool("sweep", "s.toml").returncode == 0
    source = (ROOT / "model/common/wsn-drop-reason.cc").read_text()
    manifest = json.loads((workshop.folder / "results/s/sweep.json").read_text())
    assert manifest["drop_reasons"] == re.findall(r'return "(.*)";', source)
    monkeypatch.setenv("WSN_PROGRAMS", "nowhere")
    process = tool("report", "results/s")
    assert (process.stdout.splitlines()[3].split(), process.stderr) == (["1", "0"], "")


@pytest.fixture
def stored(tmp_path):
    """Sweep files, and the folders that release 1.0.0 made with them. Never make these again."""
    shutil.copytree(ROOT / "test/scripts/stored/1.0.0", tmp_path, dirs_exist_ok=True)
    return tmp_path


def test_a_sweep_of_release_1_0_0_resumes(stored, tool):
    # Its program has a flag "plugin" of its own, which must be left alone.
    next(stored.glob("sweep/runs/*-3.json")).unlink()
    process = tool("sweep", "own.toml", "--out=sweep")
    assert process.returncode == 0 and "In all: 1 reproduced" in process.stdout
    assert (stored / "log").read_text() in ("1 3\n", "2 3\n")
    assert tool("sweep", "collect.toml", "--check").stdout.startswith("collect.toml: 8 runs")


@pytest.mark.parametrize("programs, warns", [(BIN, False), ("nowhere", True)])
def test_the_folders_of_release_1_0_0_give_reports(stored, tool, monkeypatch, programs, warns):
    monkeypatch.setenv("WSN_PROGRAMS", str(programs))
    tables = {path: path.read_bytes() for path in stored.glob("*/results.csv")}
    process = tool("report", ".")
    assert process.returncode == 0 and "In all: 1 reproduced" in process.stdout
    assert "rpl-mrhof 1 100 79.57 1 851 19.9" in " ".join(process.stdout.split())
    assert ("no run has 'drops.loop', so it counts as 0" in process.stderr) == warns
    assert len(tables) == 2 and tables == {path: path.read_bytes() for path in tables}


def test_a_comparison_of_release_1_0_0_does_not_change_radio_in_silence(stored, tool):
    process = tool("compare", "shr-rr", "rpl-mrhof", "--network=line.txt", "--range=10",
                   "--seeds=1", "--out=compare")
    assert "had each protocol on its own radio. This one has them all on" in process.stderr
    assert len(list(stored.glob("compare/earlier-1/runs/*.json"))) == 2


def test_a_terminal_gets_a_bar_with_the_time_left(workshop):
    workshop.write("seeds = 2\n")
    (workshop.folder / "hold-2").touch()
    try:
        ours, theirs = pty.openpty()
    except OSError:
        pytest.skip("this system has no pseudo-terminals")
    process = workshop.start("sweep", "s.toml", "-j1", stderr=theirs)
    os.close(theirs)
    shown = b""
    while b"left" not in shown:
        shown += os.read(ours, 1000)
    (workshop.folder / "hold-2").unlink()
    process.communicate(timeout=120)
    os.close(ours)
    assert b"\r\x1b[Ks [##########----------] 1/2, about " in shown


def test_the_time_left_weighs_each_point_by_its_own_runs(monkeypatch):
    now = [0]
    monkeypatch.setattr(progress.time, "monotonic", lambda: now[0])
    bar = progress.Progress("s", 8, ["quick"] * 2 + ["slow"] * 6)
    now[0] = 11  # Two cores did 22 s of work in 11 s, and 5 slow runs of 20 s are left.
    for point, seconds in [("quick", 1), ("quick", 1), ("slow", 20)]:
        bar.advance(point, seconds, False)
    assert bar.seconds_left() == 50


@pytest.mark.parametrize("file", ["ns3.48-shr-sense-debug", "ns3-dev-shr-sense-default",
                                  "ns3.37-shr-sense"])
def test_programs_are_found_in_an_ns3_tree(tmp_path, file):
    folder = tmp_path / "build/contrib/wsn-routing/examples"
    folder.mkdir(parents=True)
    for name in (file, file.replace("sense", "sense-2")):
        (folder / name).touch(0o755)
    assert Programs(tmp_path).find("shr-sense") == folder / file


def test_dask_goes_on_when_a_worker_is_killed(workshop, tool):
    distributed = pytest.importorskip("distributed")
    workshop.write(GRID)
    (workshop.folder / "hold-2").touch()
    with distributed.LocalCluster(n_workers=0, host="127.0.0.1", protocol="tcp://",
                                  dashboard_address="127.0.0.1:0",
                                  scheduler_kwargs={"dashboard": False}) as cluster:
        # These workers cannot import wsn_tools, as those of a real cluster need not.
        env = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
        processes = [subprocess.Popen(
            [sys.executable, "-m", "distributed.cli.dask_worker", cluster.scheduler_address,
             "--host=127.0.0.1", "--nthreads=1", "--no-nanny", "--no-dashboard",
             f"--local-directory={workshop.folder}"], cwd=workshop.folder, env=env,
            stderr=subprocess.DEVNULL) for _ in range(2)]
        try:
            wait_for(lambda: len(cluster.scheduler.workers) == 2)
            sweep = workshop.start("sweep", "s.toml", "--scheduler", cluster.scheduler_address)
            processes.append(sweep)
            wait_for(lambda: len(held(workshop)) == 2)
            assert set(held(workshop).values()) == {worker.pid for worker in processes[:2]}
            wait_for(lambda: len(saved(workshop)) == len(workshop.log()))
            processes[0].kill()
            wait_for(lambda: any(map(has_ended, held(workshop))))
            (workshop.folder / "hold-2").unlink()
            stderr = sweep.communicate(timeout=120)[1]
        finally:
            for process in processes:
                process.kill()
                process.wait()
    assert sweep.returncode == 0, stderr
    assert len(workshop.log()) == len(set(workshop.log())) == 12
    tool("sweep", "s.toml", "--out=here")
    on_dask, here = workshop.rows(), workshop.rows("here/results.csv")
    assert [row["delay_mean_s"] for row in on_dask] == [row["delay_mean_s"] for row in here]

"""Damaged and unfinished traces, and how little a query reads."""

import fcntl
import shutil
import time

import h5py
import numpy as np
import pytest
from hypothesis import given, strategies as st

from oscillon import NotRecordedError, Trace, TraceError, _store, _tables
from oscillon.report.command import main

PART = "events-000000000100-0001.h5"
FILES = ["manifest.h5", "start.h5", "network.h5", "values-000000000020-0000.h5", PART]


def read_all(folder):
    trace = Trace(folder)
    events, changes = trace.events(), trace.value_changes()
    return [*vars(events).values(), *vars(changes).values(), trace.cost_curve().cost, trace.periods_ps,
            trace.problem.literals]


def assert_refused(folder, name, cause):
    with pytest.raises(TraceError, match=cause) as caught:
        read_all(folder)
    assert name in str(caught.value) and "\n" not in str(caught.value)


@pytest.mark.parametrize("name", FILES)
def test_a_missing_file_is_named(copied, name):
    (copied / name).unlink()
    assert_refused(copied, name, "missing|not a trace folder")


@pytest.mark.parametrize("name", FILES)
def test_a_cut_file_is_named(copied, name):
    (copied / name).write_bytes((copied / name).read_bytes()[:-100])
    assert_refused(copied, name, "damaged")


@pytest.mark.parametrize("name", FILES)
def test_a_newer_format_is_named(copied, name):
    with h5py.File(copied / name, "r+") as file:
        file.attrs.modify("format_version", 3)
    assert_refused(copied, name, "format 3")


def test_a_wrong_row_count_is_named(copied):
    with h5py.File(copied / "manifest.h5", "r+") as file:
        file["parts/rows"][-1] += 1
    assert_refused(copied, PART, "rows")


@pytest.mark.parametrize("name", ["start.h5", "network.h5"])
def test_a_file_of_another_run_is_named(workshop, copied, name):
    shutil.copy(workshop.trace("graph").folder / name, copied)
    assert_refused(copied, name, "another run")


@pytest.mark.parametrize("name", FILES)
def test_a_file_that_is_locked_or_open_elsewhere_is_read(copied, name):
    expected = read_all(copied)
    # Such a lock belongs to the open file, so it holds against this process as against any other.
    with (copied / name).open("rb") as holder:
        fcntl.flock(holder, fcntl.LOCK_EX)
        assert all(map(np.array_equal, read_all(copied), expected))
    with h5py.File(copied / name):
        assert all(map(np.array_equal, read_all(copied), expected))


@pytest.fixture(scope="module")
def scratch(workshop, tmp_path_factory):
    folder = shutil.copytree(workshop.trace("resumed").folder, tmp_path_factory.mktemp("flips") / "trace")
    return folder, read_all(folder)


@given(st.sampled_from(FILES), st.integers(0, 10**6))
def test_a_changed_byte_is_refused_or_harmless(scratch, name, place):
    folder, expected = scratch
    original = (folder / name).read_bytes()
    changed = bytearray(original)
    changed[place % len(changed)] ^= 0x10
    (folder / name).write_bytes(changed)
    try:
        assert all(map(np.array_equal, read_all(folder), expected))
    except TraceError as error:
        assert error.path == folder / name
    finally:
        (folder / name).write_bytes(original)


@pytest.mark.parametrize("name, most_files", [("one rank", 1), ("resumed", 2)])
def test_one_cycle_reads_only_its_own_rows(workshop, monkeypatch, name, most_files):
    trace, reads = workshop.trace(name), []
    read_range = _store.File.read_range

    def counting(file, dataset, first, end):
        reads.append((file.path, end - first))
        return read_range(file, dataset, first, end)

    monkeypatch.setattr(_store.File, "read_range", counting)
    assert len(trace.events(100, 101)) > 0
    assert len({path for path, _ in reads}) == most_files
    assert max(rows for _, rows in reads) <= 2 * _tables.INDEX_STRIDE


def test_a_killed_run_opens_up_to_its_last_commit(workshop, tmp_path):
    command, folder = "solve graph.col --colors 2 --record events", tmp_path / "trace"
    with workshop.start(f"{command} --checkpoint-every 50 --checkpoint", tmp_path / "checkpoint",
                        "--trace", folder) as process:
        try:
            while not (folder / "manifest.h5").exists() or Trace(folder).end_cycle < 100:
                assert process.poll() is None
                time.sleep(0.01)
        finally:
            process.kill()
    (folder / "events-999999999999-0000.h5").write_text("a part that no manifest lists")
    trace = Trace(folder)
    assert (trace.complete, trace.result) == (False, None)

    workshop.run(f"{command} --cycles {trace.end_cycle} --trace", tmp_path / "unbroken")
    assert np.array_equal(trace.events().time_ps, Trace(tmp_path / "unbroken").events().time_ps)
    assert (trace.values_at() + 1).tolist() == Trace(tmp_path / "unbroken").result["solution"]
    with pytest.raises(NotRecordedError):
        trace.values_at(trace.end_cycle + 1)
    assert main([str(folder), "-o", str(tmp_path / "page.html")]) == 0
    assert f"Incomplete: recorded up to cycle {trace.end_cycle:,}" in (tmp_path / "page.html").read_text()

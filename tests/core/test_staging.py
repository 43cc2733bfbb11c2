import os
from pathlib import Path

import pytest

from zeroplane.core.errors import ZeroplaneError
from zeroplane.core.staging import Staging


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_success_replaces_the_output_and_what_described_the_old_one(tmp_path):
    for name in ("z0.tif", "z0.tif.aux.xml", "other.txt"):
        (tmp_path / name).write_text("old")
    with Staging() as staging:
        staging.stage(tmp_path / "z0.tif").write_text("new")
    assert contents(tmp_path) == {"z0.tif": "new", "other.txt": "old"}


def test_failure_leaves_the_earlier_file_and_nothing_else(tmp_path):
    (tmp_path / "z0.tif").write_text("old")

    def failing_run():
        with Staging() as staging:
            staging.stage(tmp_path / "z0.tif").write_text("half")
            staging.stage(tmp_path / "d.tif").write_text("half")
            raise ZeroplaneError("stop")

    with pytest.raises(ZeroplaneError, match="stop"):
        failing_run()
    assert contents(tmp_path) == {"z0.tif": "old"}


def test_an_output_that_is_locked_at_the_end_undoes_the_others(tmp_path, monkeypatch):
    for name in ("a.csv", "b.csv"):
        (tmp_path / name).write_text("old")
    move = Path.replace

    def locked_as_on_windows(source, target):
        if source == tmp_path / "b.csv":
            raise PermissionError(13, "Permission denied")
        return move(source, target)

    def whole_run():
        with Staging() as staging:
            staging.stage(tmp_path / "a.csv").write_text("new")
            staging.stage(tmp_path / "b.csv").write_text("new")

    monkeypatch.setattr(Path, "replace", locked_as_on_windows)
    with pytest.raises(ZeroplaneError, match="open in another program"):
        whole_run()
    assert contents(tmp_path) == {"a.csv": "old", "b.csv": "old"}


@pytest.mark.parametrize(
    ("output", "reason"),
    [
        ("input.csv", "also an input"),
        ("first.csv", "two outputs"),
        ("no/such.csv", "does not exist"),
        (".", "folder"),
    ],
)
def test_outputs_that_would_lose_something_are_refused(tmp_path, output, reason):
    with Staging([tmp_path / "input.csv"]) as staging:
        staging.stage(tmp_path / "first.csv")
        with pytest.raises(ZeroplaneError, match=reason):
            staging.stage(tmp_path / output)


def test_an_input_is_known_under_another_letter_case(tmp_path):
    """The link stands in for a file system that ignores case. Without it these are two files."""
    source, output = tmp_path / "z0.tif", tmp_path / "Z0.tif"
    source.write_text("input")
    with Staging([source]) as staging:
        staging.stage(output).write_text("new")
    output.unlink()
    os.link(source, output)
    with Staging([source]) as staging, pytest.raises(ZeroplaneError, match="also an input"):
        staging.stage(output)


def test_outputs_are_made_in_an_ordinary_folder(tmp_path):
    """On Windows they would keep the permissions of a private one."""
    (tmp_path / "ordinary").mkdir()
    with Staging() as staging:
        modes = {folder.stat().st_mode for folder in list(staging.stage(tmp_path / "z0.tif").parents)[:2]}
    assert modes == {(tmp_path / "ordinary").stat().st_mode}


def publish_with_locks(tmp_path, monkeypatch, is_locked):
    move = Path.replace

    def as_on_windows(source, target):
        if is_locked(source):
            raise PermissionError(13, "Permission denied")
        return move(source, target)

    monkeypatch.setattr(Path, "replace", as_on_windows)
    monkeypatch.setattr("zeroplane.core.staging.PAUSES", (0, 0))
    (tmp_path / "a.csv").write_text("old")
    with Staging() as staging:
        staging.stage(tmp_path / "a.csv").write_text("new")


def test_a_passing_lock_is_waited_out(tmp_path, monkeypatch):
    locks = iter([True, True])
    publish_with_locks(tmp_path, monkeypatch, lambda path: next(locks, False))
    assert contents(tmp_path) == {"a.csv": "new"}


def test_an_earlier_file_that_cannot_be_put_back_is_not_deleted(tmp_path, monkeypatch):
    with pytest.raises(PermissionError):
        publish_with_locks(tmp_path, monkeypatch, lambda path: path.parent != tmp_path)
    assert "old" in [path.read_text() for path in tmp_path.rglob("a.csv")]

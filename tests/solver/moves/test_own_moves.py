"""Own moves through whole solves, as a user meets them."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from support.days import random_day, seeds, shift_day
from support.engine import solve
from support.files import EXAMPLE
from support.own_moves import nonsense, to_other_team
from support.processes import xdock

import xdock_fast as xd
from xdock_fast import moves
from xdock_fast._model.options import MOVES

DAY = xd.generate(12, 12, seed=1, load=1.0)
SHORT = {"work_limit": 0.01, "threads": 1}


def row_of(move, day=DAY, **options):
    rows = xd.profile(day, moves=[move], **{"method": "sa", **SHORT, **options}).moves
    return next(row for row in rows if row.name == move.__name__)


@pytest.mark.parametrize("method", ["auto", "rgts"])
@settings(max_examples=1 + settings.default.max_examples // 3)
@given(seed=seeds)
def test_nonsense_spoils_no_whole_solve(method, seed):
    day = (
        shift_day(seed, 9, chosen=seed % 3 == 0)
        if seed % 2
        else random_day(seed, 12, breaks=True, chosen=seed % 3 == 0)
    )
    options = {"moves": [nonsense], "without": MOVES, "seed": seed, "iterations": 5}
    result = solve(day, method, **options)
    replanned = xd.solve(day, method=method, from_plan=result, now=4, threads=1, **options)
    assert xd.check(replanned.instance, replanned).feasible


@pytest.mark.parametrize("method", ["auto", "rg", "rgts", "sa"])
def test_every_whole_solve_tries_an_own_move(method):
    row = row_of(to_other_team, xd.generate(40, 40, seed=1, load=1.2), method=method, work_limit=0.1, without=MOVES)
    assert row.tried > row.accepted >= row.improving > 0
    assert row.nanoseconds > 0
    assert row.rejected == 0


def test_a_whole_solve_with_own_moves_repeats_and_can_do_without_one():
    options = {"method": "rgts", "work_limit": 0.03, "threads": 2}
    first, again = (xd.solve(DAY, moves=[nonsense, to_other_team], **options) for _ in range(2))
    assert first.schedule == again.schedule
    assert row_of(to_other_team, without="to_other_team").tried == 0


def test_a_whole_solve_with_a_spread_takes_own_moves(few_days):
    assert row_of(to_other_team, arrival_spread=5, work_limit=0.2).tried > 0


def test_a_job_is_its_position_in_every_part_of_a_whole_solve():
    day = xd.generate(700, 700, shifts=["00:00-12:00,20,20", "12:00-24:00,18,19"])
    durations = np.array(day.duration)
    dues = np.array(day.due)

    def check_the_job(board, job):
        other = moves.near(board, job)
        following = moves.after(board, job)
        facts = (
            moves.is_job(board, job),
            (moves.duration(board, job), moves.due(board, job)) == (durations[job], dues[job]),
            moves.before(board, following) == job,
            moves.start(board, following) >= moves.start(board, job) + durations[job],
            1 <= moves.team(board, other) != moves.team(board, job) <= 20,
        )
        moves.put(board, job, -1 if False in facts else other)

    row = row_of(check_the_job, day, work_limit=0.1, now=600, from_plan=xd.solve(day, iterations=0))
    assert row.tried > 1000
    assert row.rejected == 0


def never_ends(board, job):
    while not moves.is_job(board, -1):
        moves.after(board, job)


def reads_past_its_array(board, job):
    moves.put(board, job, np.zeros(3, np.int64)[job + 3])


def crosses_the_dock(board, job):
    moves.put(board, job, (job + 12) % 24)


def puts_nine(board, job):
    for _ in range(9):
        moves.put(board, job, moves.near(board, job))


@pytest.mark.parametrize("move", [never_ends, reads_past_its_array, crosses_the_dock, puts_nine])
def test_a_whole_solve_rejects_and_counts_what_makes_no_sense(move, caplog):
    row = row_of(move, work_limit=0.03)
    assert row.rejected == row.tried > 0
    assert f"Every try of the move {move.__name__} was rejected" in caplog.text


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("    moves.put(board, job, 1.5)", "numba cannot compile the move mine: put(board, int64, float64) cannot"),
        ("    moves.put(job, board, job)", "numba cannot compile the move mine: put(int64, board, int64) cannot"),
        ("    board.nodes[job].start = 0", "numba cannot compile the move mine: Unknown attribute 'nodes'"),
        ("    import os", "numba cannot compile the move mine: Use of unsupported opcode"),
        ("    moves.put(board, job", "SyntaxError"),
        ("mine(None, 0) + 1", "TypeError"),
    ],
)
def test_commands_give_a_short_error_with_the_file_and_line(line, cause, tmp_path):
    lines = "from xdock_fast import moves", "@moves.move", "def mine(board, job):", "    job += 0", line
    (tmp_path / "mine.py").write_text("\n".join(lines))
    run = xdock("solve", EXAMPLE, "--moves", "mine.py", cwd=tmp_path)
    assert run.returncode == 2
    assert run.stderr.startswith("error: mine.py")
    assert f"line 5: {cause}" in run.stderr
    assert len(run.stderr) < 200


def test_commands_read_moves_from_a_file_and_from_settings(tmp_path):
    (tmp_path / "mine.py").write_text("from support.own_moves import any_node, nonsense, to_other_team")
    (tmp_path / "dock.toml").write_text('moves = ["mine.py"]\nparameter = ["heat=0.2"]\nmethod = "sa"')
    run = xdock("profile", EXAMPLE, "--settings", "dock.toml", "--iterations", 1, "-o", "-", cwd=tmp_path)
    tried = {row["name"]: row["tried"] for row in json.loads(run.stdout)["moves"]}
    assert tried["nonsense"] > 0
    assert tried["to_other_team"] > 0
    assert "any_node" not in tried


def test_commands_refuse_what_is_no_move(tmp_path):
    def slack(board, job):
        pass

    (tmp_path / "empty.py").write_text("pass")
    refusals = {
        "has no function that is marked": tmp_path / "empty.py",
        "No such file": tmp_path / "absent.py",
        "must be a plain function": 5,
        r"must take just \(board, job\)": lambda job: None,
        "the name 'slack' is taken": slack,
    }
    for cause, given_move in refusals.items():
        with pytest.raises(xd.InputError, match=cause):
            xd.solve(DAY, moves=[given_move])
    with pytest.raises(xd.InputError, match="past the limit of 16"):
        xd.solve(DAY, moves=[lambda board, job: None for _ in range(17)])
    with pytest.raises(xd.InputError, match="works only in a move"):
        moves.put(None, 0, 1)

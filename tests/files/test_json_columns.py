"""The quick way in and out of JSON, against the standard library's."""

import json
from unittest import mock

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.days import random_day, seeds
from support.files import EXAMPLE

import xdock_fast as xd
from xdock_fast._files import json_columns, json_formats

ids = st.lists(
    st.lists(st.sampled_from([":", '"', "\\", '}, {"id": ', "[{", "\x7f", "\n", "é", "🚚", "a"]), min_size=1).map(
        "".join
    ),
    min_size=3,
    max_size=3,
    unique=True,
)
EDITS = {
    "none": ("", ""),
    "escaped colons": ("a:", "a\\u003a"),
    "a repeated key": ('"due": 9', '"due": 8, "due": 9'),
    "a repeated key behind an escaped colon": ('"due": 9', '"id": "\\u003a", "due": 9'),
    "a repeated start": ('"start": ', '"start": 0, "start": '),
    "a repeated side": ('"inbound": [', '"inbound": [], "inbound": ['),
    "a null": ('"release": 2', '"release": null'),
    "a null team": ('"team": 1', '"team": null'),
    "a huge start": ('"start": ', '"start": 99999999999999999999'),
    "a lowest number": ('"team": 1', '"team": 1, "rank": -9223372036854775808'),
    "one rank": ('"team": 1', '"team": 1, "rank": 2'),
    "a fraction": ('"due": 9', '"due": 9.0'),
}


def day_with(names):
    inbound = [
        {"id": names[0], "release": 2, "duration": 3, "due": 9},
        {"id": names[1], "duration": 1, "due": 4, "earliness_cost": 7},
    ]
    outbound = [{"id": names[2], "duration": 2, "due": 12, "sources": names[:2]}, {"id": "a:", "duration": 1, "due": 5}]
    return xd.Instance(inbound, outbound[: 1 + (names[2] != "a:")], inbound_teams=1, outbound_teams=1)


def outcome(read):
    try:
        return read()
    except xd.InputError as error:
        return str(error)


def both_ways(read):
    with mock.patch.object(json_formats, "regular_parts", return_value=None):
        slow = outcome(read)
    return outcome(read), slow


@pytest.mark.parametrize("edit", EDITS)
@settings(max_examples=1 + settings.default.max_examples // 3)  # for each of many edits
@given(names=ids)
def test_both_readers_give_the_same_day_plan_or_error(tmp_path_factory, edit, names):
    path = tmp_path_factory.getbasetemp() / "columns.json"
    day = day_with(names)
    result = xd.solve(day, method="rg", iterations=0)
    for content, read in ((day, lambda: xd.read(path)), (result, lambda: xd.read_plan(path, day))):
        xd.write(content, path)
        path.write_text(path.read_text().replace(*EDITS[edit], 1))
        quick, slow = both_ways(read)
        assert quick == slow


@given(names=ids)
def test_files_are_ascii_with_a_line_for_each_job_and_are_read_the_quick_way(names):
    day = day_with(names)
    data = json_formats.instance_bytes(day)
    document = json.loads(data)
    lines = [line.strip().rstrip(",").removesuffix("]") for line in data.decode("ascii").splitlines()]
    jobs = document["inbound"] + document["outbound"]
    assert [line for line in lines if line.startswith('{"id"')] == list(map(json.dumps, jobs))
    assert json_columns.regular_parts(data, "xdock-instance")
    assert json_formats.parse_instance(data, "", {}) == day


@given(seed=seeds)
def test_a_job_without_rates_of_its_own_follows_new_ones(seed):
    data = json_formats.instance_bytes(random_day(seed, 8))
    quick, slow = both_ways(lambda: json_formats.parse_instance(data, "", {}).replace(earliness_cost=77))
    assert quick == slow


def test_a_regular_file_is_not_read_job_by_job():
    assert json_columns.regular_parts(EXAMPLE.read_bytes(), "xdock-instance").sides["inbound"].values["due"][0] == 14


def test_a_file_is_the_same_however_its_rows_are_batched(monkeypatch):
    day = xd.generate(7, 6, seed=1)
    whole = json_formats.instance_bytes(day)
    monkeypatch.setattr(json_columns, "_BATCH_ROWS", 3)
    monkeypatch.setattr(json_columns, "_BATCH_BYTES", 7)
    assert json_formats.instance_bytes(day) == whole
    assert json_columns.regular_parts(whole, "xdock-instance")

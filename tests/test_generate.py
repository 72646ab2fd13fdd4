import hashlib

import pytest
from support.processes import xdock

import xdock_fast as xd

FAMILIES = "day", "classic", "waves", "mixed"


def test_a_seed_keeps_its_day(tmp_path):
    digests = {}
    for family in FAMILIES:
        days = xd.generate(130, 90, family=family, seeds=range(30))
        days += xd.generate(family=family, seeds=range(30)) if family == "mixed" else []
        digest = hashlib.sha256()
        for day in days:
            xd.write(day, tmp_path / "day.json")
            digest.update((tmp_path / "day.json").read_bytes())
        digests[family] = digest.hexdigest()[:12]
    assert digests == {
        "day": "0bb3e2c1f6a2",
        "classic": "91368bce2868",
        "waves": "1e2b8a000f19",
        "mixed": "f90b61738408",
    }


@pytest.mark.parametrize("size", [(0, 0), (1, 0), (0, 5), (3, 50), (450, 20)])
@pytest.mark.parametrize("family", FAMILIES)
def test_every_family_has_the_size_that_is_asked_for(family, size):
    for day in xd.generate(*size, family=family, seeds=range(12)):
        assert (day.inbound_count, day.outbound_count) == size


def test_the_families_differ_as_the_manual_says():
    classic, waves = (xd.generate(200, 200, family=family) for family in ("classic", "waves"))
    assert (classic.duration.min(), classic.duration.max()) == (1, 20)
    assert set(waves.release[:200] // 60) <= {0, 1, 12, 13}
    assert len(waves.link_source) > 2 * len(classic.link_source)


def test_seeds_fill_a_folder(tmp_path):
    assert xdock("generate", "--family", "mixed", "--seeds", "3-4", "-o", "a/b", cwd=tmp_path).returncode == 0
    written = [xd.read(path) for path in sorted((tmp_path / "a/b").iterdir())]
    assert written == xd.generate(family="mixed", seeds=[3, 4])


def test_a_batchs_seeds_in_a_settings_file_are_not_for_one_day(tmp_path):
    (tmp_path / "dock.toml").write_text('seeds = "1-3"\ninbound = 2\noutbound = 2')
    assert xdock("generate", "--settings", "dock.toml", "-o", "day.json", cwd=tmp_path).returncode == 0
    assert xd.read(tmp_path / "day.json") == xd.generate(2, 2)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--family clasic --inbound 1 --outbound 1", "did you mean 'classic'"),
        ("--family waves", "give the counts of both"),
        ("--family mixed --inbound 4", "give the counts of both"),
        ("--family mixed --load 1", "load is for the families day and classic"),
        ("--family mixed --shift 0-100", "draws its own shifts"),
        ("--family waves --inbound 999999 --outbound 999999", "past the limit"),
        ("--family mixed --seeds 1-2", "needs a folder"),
    ],
)
def test_what_does_not_fit_is_refused(options, cause, tmp_path):
    run = xdock("generate", *options.split(), "-o", "day.json", cwd=tmp_path)
    assert run.returncode == 2
    assert cause in run.stderr
    assert not list(tmp_path.iterdir())

import pytest
from support.files import EXAMPLE
from support.processes import xdock

import xdock_fast as xd

DAY = xd.generate(40, 40, seed=2, load=1.1)


def starts(method, **parameters):
    result = xd.solve(
        DAY, method=method, work_limit=0.3 if method == "auto" else 0.06, threads=1, parameters=parameters
    )
    return result.schedule.start.tolist(), result.work


@pytest.mark.parametrize("parameter", xd.parameters(), ids=lambda parameter: parameter.name)
def test_the_default_changes_nothing_and_either_end_does(parameter):
    for method in set(parameter.methods) - {"exact"}:
        values = parameter.default, parameter.low, parameter.high
        default, low, high = (starts(method, **{parameter.name: value}) for value in values)
        assert default == starts(method)
        assert low != high


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (
            ["tabu-tenure=10", "--method", "rg"],
            "the method rg does not use the parameter tabu_tenure, which is for rgts",
        ),
        (["tabu-tenur=10"], "did you mean 'tabu_tenure'"),
        (["chain-depth=13"], "chain_depth must be a number from 0 to 12"),
        (["chain-depth=nan"], "chain_depth must be a number from 0 to 12"),
        (["chain-depth=deep"], "chain_depth must be a number from 0 to 12, not 'deep'"),
        (["chain-depth=1.5"], "chain_depth must be a whole number"),
        (["chain-depth"], "must be NAME=VALUE"),
    ],
)
def test_a_bad_parameter_is_refused(given, cause):
    run = xdock("solve", EXAMPLE, "--parameter", *given)
    assert run.returncode == 2
    assert cause in run.stderr


@pytest.mark.parametrize(
    ("options", "notice"),
    [
        (["--without", "slack"], "--without slack does not apply: the method auto has no greedy functions.\n"),
        (["--method", "rg", "--formulation", "disjunctive"], "The formulation disjunctive does not apply: it is for"),
        (["--method", "rg", "--without", "slack"], ""),
    ],
)
def test_an_option_that_does_not_apply_gets_a_notice(options, notice):
    xd.solve(xd.read(EXAMPLE), method="rg", iterations=1)  # so that no notice of compiling comes
    xd.solve(xd.read(EXAMPLE), iterations=1)
    run = xdock("solve", EXAMPLE, "--iterations", 1, *options)
    assert run.returncode == 0
    assert run.stderr.startswith(notice)
    assert bool(run.stderr) == bool(notice)

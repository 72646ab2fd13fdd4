"""Makes `pytest benchmarks` end with the work a second of each workload."""

import pytest

from xdock_fast import InputError
from xdock_fast._files.moves_file import read_moves
from xdock_fast._solver.moves.own_moves import addresses_of

from .kernels.rates import Rates
from .kernels.workloads import SIZES, WORKLOADS, Workload, own_workloads

_RATES = pytest.StashKey[Rates]()
_WORKLOADS = pytest.StashKey[dict[str, Workload]]()


def pytest_addoption(parser):
    parser.addoption("--small", action="store_true", help="only 100 and 1,000 jobs")
    parser.addoption("--moves", action="append", metavar="FILE.py", help="also time the own moves in this file")


def pytest_configure(config):
    try:
        own = read_moves(config.getoption("--moves"))
        addresses_of(own)
    except InputError as error:
        raise pytest.UsageError(str(error)) from None
    config.stash[_WORKLOADS] = WORKLOADS | own_workloads(own)
    config.stash[_RATES] = Rates()
    # Its default columns include OPS, which counts calls and not work.
    config.option.benchmark_columns = config.option.benchmark_columns or ["min", "median", "max", "rounds"]


def pytest_generate_tests(metafunc):
    if "workload" in metafunc.fixturenames:
        workloads = metafunc.config.stash[_WORKLOADS]
        metafunc.parametrize(("name", "workload"), workloads.items(), ids=workloads)
    if "jobs" in metafunc.fixturenames:
        metafunc.parametrize("jobs", SIZES[:2] if metafunc.config.getoption("--small") else SIZES)


@pytest.fixture
def rates(request):
    return request.config.stash[_RATES]


def pytest_benchmark_compare_machine_info(config, compared_benchmark):
    """Called with each saved run that --benchmark-compare loads. The last one is compared with."""
    config.stash[_RATES].compare_with(saved["extra_info"] for saved in compared_benchmark["benchmarks"])


@pytest.hookimpl(trylast=True)
def pytest_terminal_summary(terminalreporter, config):
    rates = config.stash[_RATES]
    if rates.measured:
        terminalreporter.section("work a second")
        for line in rates.lines():
            terminalreporter.line(line)

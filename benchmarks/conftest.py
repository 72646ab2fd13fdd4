from workloads import SIZES


def pytest_addoption(parser):
    parser.addoption("--small", action="store_true", help="only 100 and 1,000 jobs")


def pytest_generate_tests(metafunc):
    metafunc.parametrize("jobs", SIZES[:2] if metafunc.config.getoption("--small") else SIZES)

import functools
import gc
import os

import pytest
from hypothesis import HealthCheck, settings

# EXAMPLES=2000 digs deeper; the pass with the JIT off needs fewer.
settings.register_profile(
    "seeded",
    max_examples=int(os.environ.get("EXAMPLES", "30")),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

gc.set_threshold(100_000)  # a pass over all that numba, pandas and plotly hold is slow

called = set()


def pytest_configure():
    """With EVERY_KERNEL set, note which kernels are called."""
    if not os.environ.get("EVERY_KERNEL"):
        return
    from xdock_fast._solver.kernels import jit

    def noting_kernel(function, kernel=jit.kernel, **options):
        compiled = kernel(function, **options)

        @functools.wraps(compiled)
        def call(*arguments):
            called.add(f"{function.__module__}.{function.__name__}")
            return compiled(*arguments)

        return call

    jit.kernel = noting_kernel


@pytest.fixture(scope="session", autouse=True)
def every_kernel_is_called():
    yield
    if os.environ.get("EVERY_KERNEL"):
        from xdock_fast._solver.warm_up import every_kernel

        assert set(every_kernel()) - called == set()


@pytest.fixture
def few_days():
    """For tests that solve very many tiny days with a spread, and do not mind how well."""
    from xdock_fast._solver import hedging
    from xdock_fast._solver.simulation.tuning import LEARNING

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(LEARNING, "trial_jobs", 200)
        patch.setattr(LEARNING, "task_jobs", 500)
        patch.setattr(hedging, "_FINAL_JOBS", 500)
        yield


@pytest.fixture
def table(tmp_path):
    import xdock_fast as xd

    def read(*lines, **options):
        (tmp_path / "day.csv").write_text("\n".join(lines))
        return xd.read(tmp_path / "day.csv", **options)

    return read

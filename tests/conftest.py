import os

from hypothesis import HealthCheck, settings

# EXAMPLES=2000 digs deeper; the pass with the JIT off needs fewer.
settings.register_profile(
    "seeded",
    max_examples=int(os.environ.get("EXAMPLES", "60")),
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

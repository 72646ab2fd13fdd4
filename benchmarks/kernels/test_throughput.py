import tracemalloc

from .workloads import WORKLOADS

LEAST_ROUNDS = 3
TIMED_JOBS = 20_000  # a small day gets more rounds, since one is over too soon to time well


def peak_bytes(timed):
    tracemalloc.start()
    timed()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def test_throughput(benchmark, rates, name, workload, jobs):
    prepare, unit = workload
    timed = prepare(jobs)
    work = timed()  # compiles, outside the timing
    benchmark.group = name
    assert benchmark.pedantic(timed, rounds=max(LEAST_ROUNDS, TIMED_JOBS // jobs)) == work
    assert work > 0 or name not in WORKLOADS  # an own move may have nothing to try on this day
    if benchmark.stats:  # there are none with --benchmark-disable
        rate = work / benchmark.stats.stats.min
        benchmark.extra_info.update(workload=name, jobs=jobs, unit=unit, work=work, work_per_second=rate)
        benchmark.extra_info.update(peak_bytes=peak_bytes(timed))
        rates.add(benchmark.extra_info)

"""The engine under `ulimit -v`, which clusters set."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from interpreter import on_linux, run

pytestmark = on_linux


@pytest.mark.parametrize("gigabytes", [2, 4, 8, 16, 1 << 30])
def test_it_works_beside_numpy_and_in_a_fork(gigabytes):
    pytest.importorskip("numpy", reason="NumPy is not installed.")
    script = f"""
        import calls, limits, multiprocessing
        limits.set_to({gigabytes} * 1024)
        import numpy
        numpy.ones((300, 300)) @ numpy.ones((300, 300))
        mitigator = calls.mitigator()
        print(calls.quick(mitigator), calls.parallel(mitigator))
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(pool.apply(calls.parallel, [mitigator]))
    """
    # On a large machine, NumPy's own threads would fill the smaller limits.
    assert run(script, OPENBLAS_NUM_THREADS="2") == ["right"] * 3


def test_every_operation_works_and_leaves_a_third_of_the_space_and_no_settings():
    script = """
        import good_calls, limits, os
        limits.leave(3000)
        before = dict(os.environ)
        good_calls.record()
        print(limits.free() > 1000 * limits.MB, os.environ == before)
    """
    assert run(script) == ["True", "True"]


@pytest.mark.parametrize("megabytes", [8, 150, 380])
def test_too_small_a_limit_is_explained_and_can_be_raised(megabytes):
    script = f"""
        import calls, limits
        limits.leave({megabytes})
        try:
            calls.quick()
        except MemoryError as error:
            print("ulimit -v" in str(error))
        limits.leave(390)
        print(calls.quick())
    """
    assert run(script) == ["True", "right"]


@pytest.mark.parametrize("concurrent", ["0", "1"])
def test_a_full_heap_raises_and_the_engine_recovers(concurrent):
    script = """
        import calls, limits
        limits.leave(400)
        print(limits.outcome(lambda: limits.give_engine(300)), calls.quick())
        held = []
        print(limits.outcome(lambda: [held.append(calls.mitigator()) for _ in range(10**6)]))
        held.clear()
        print(calls.quick())
    """
    assert run(script, DOTNET_gcConcurrent=concurrent) == ["MemoryError", "right", "MemoryError", "right"]


@pytest.mark.parametrize("megabytes", [6, 14, 30])
def test_parallel_work_goes_on_when_no_more_threads_can_start(megabytes):
    script = f"""
        import calls, limits
        mitigator = calls.mitigator()
        limits.leave({megabytes})
        print(calls.parallel(mitigator), calls.parallel(mitigator))
    """
    assert run(script, DOTNET_PROCESSOR_COUNT="16") == ["right", "right"]


@pytest.mark.slow
@pytest.mark.parametrize("limit", ["None", "limits.set_to(16 * 1024)"])
def test_the_heap_grows_to_gigabytes_where_there_is_room(limit):
    assert run(f"import limits; {limit}; print(limits.give_engine(3000))") == ["held"]


@pytest.mark.slow
def test_the_first_thread_starts_safely_after_a_call_that_ran_out_of_memory():
    """It races with its caller to construct the runtime's classes, which can go wrong in about one start of fifty."""
    script = "import calls, limits; limits.leave(400); limits.outcome(lambda: limits.give_engine(300)); calls.quick()"
    with ThreadPoolExecutor(2) as pool:
        assert not any(pool.map(run, [script] * 150))

"""The engine in other processes: forks, and the pools that are built on them."""

import os

import pytest
from interpreter import on_linux, run

pytestmark = pytest.mark.skipif(not hasattr(os, "fork"), reason="This system has no fork.")


def test_a_process_that_forked_before_the_first_call_works():
    script = """
        import calls, multiprocessing
        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(pool.apply(calls.quick), calls.quick())
    """
    assert run(script) == ["right", "right"]


@pytest.mark.parametrize("method", ["fork", "forkserver", "spawn"])
@pytest.mark.parametrize("pool", ["context.Pool(2)", "ProcessPoolExecutor(2, context)"])
def test_a_pool_takes_a_mitigator_and_returns_its_results(method, pool):
    script = f"""
        import calls, functools, multiprocessing
        from concurrent.futures import ProcessPoolExecutor
        context, mitigator = multiprocessing.get_context("{method}"), calls.mitigator()
        mitigate = functools.partial(mitigator.mitigate, qubits=[0], observables="Z")
        counts = [dict(zip("01", (zeros, 1000 - zeros))) for zeros in range(400, 410)]
        expected = list(map(mitigate, counts))
        with {pool} as pool:
            print(list(pool.map(mitigate, counts)) == expected, *set(pool.map(calls.quick, [mitigator] * 4)))
    """
    assert run(script) == ["True", "right"]


def test_an_inherited_mitigator_is_not_confused_with_one_of_the_childs():
    """Each engine numbers its handles from 1."""
    script = """
        import calls, multiprocessing, spampipeline as spam
        inherited, dropped = calls.mitigator(), calls.mitigator()
        calls.parallel(inherited)

        def work():
            global dropped
            own = [spam.Mitigator({"qubits": [{"qubit": 0, "spam0": 0, "spam1": 0}]}, shots=10**6) for _ in range(2)]
            del dropped
            unchanged = own[1].mitigate({"0": 750, "1": 250}, [0]).probabilities["0"]
            return calls.quick(inherited), calls.parallel(inherited), round(unchanged, 4)

        with multiprocessing.get_context("fork").Pool(1) as pool:
            print(*pool.apply(work), calls.quick(dropped))
    """
    assert run(script) == ["right", "right", "0.75", "right"]


def test_m3_works_in_a_pool():
    script = """
        import multiprocessing, spampipeline.m3 as mthree
        mitigation = mthree.M3Mitigation()
        mitigation.cals_from_matrices([[[0.9, 0.1], [0.1, 0.9]]])
        arguments = ({"0": 700, "1": 300}, [0])

        def inherited():
            return mitigation.apply_correction(*arguments)

        results = [inherited()]
        with multiprocessing.get_context("fork").Pool(1) as pool:
            results += [pool.apply(inherited), pool.apply(mitigation.apply_correction, arguments)]
        print(*[round(float(quasi.expval("Z")), 5) for quasi in results])
    """
    assert run(script) == [str(0.4 / 0.8)] * 3


@on_linux
def test_forks_of_forks_work_while_a_call_runs_and_exit_quietly():
    script = """
        import calls, os, sys, threading
        mitigator = calls.mitigator()
        threading.Thread(target=calls.endless, daemon=True).start()
        calls.wait_until_engine_is_busy()
        for generation in range(3):
            if os.fork() != 0:
                print(os.wait()[1], calls.quick(mitigator))
                sys.exit()
            assert calls.parallel(mitigator) == "right"
    """
    assert run(script) == ["0", "right"] * 3


def test_a_worker_whose_engine_cannot_start_raises_in_the_caller():
    script = """
        import calls, multiprocessing, spampipeline
        from spampipeline import _library
        mitigator = calls.mitigator()
        _library._FOLDER += "-absent"
        with multiprocessing.get_context("fork").Pool(1) as pool:
            try:
                pool.apply(calls.quick, [mitigator])
            except spampipeline.EngineError:
                print("raised")
    """
    assert run(script) == ["raised"]

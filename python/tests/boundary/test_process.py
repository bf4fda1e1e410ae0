"""The engine as a guest in Python's process: signals, threads and exit."""

from concurrent.futures import ThreadPoolExecutor

import calls
from interpreter import on_linux, run


def test_importing_loads_neither_the_engine_nor_a_slow_module():
    script = """
        import sys, spampipeline, spampipeline.m3
        from spampipeline import _library
        print(bool(_library._started_paths), *{"numpy", "matplotlib", "urllib.request"} & set(sys.modules))
    """
    assert run(script) == ["False"]


@on_linux
def test_ctrl_c_ends_a_long_call_and_its_work_and_leaves_the_engine_usable():
    script = """
        import calls, signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)

        def interrupt():
            calls.wait_until_engine_is_busy()
            signal.raise_signal(signal.SIGINT)

        # That this thread runs at all shows that the call has released the interpreter's lock.
        threading.Thread(target=interrupt).start()
        try:
            calls.endless()
        except KeyboardInterrupt:
            calls.wait_until_engine_is_idle()
            print(calls.quick(), calls.engine_seconds())
    """
    verdict, seconds_of_work = run(script)
    assert verdict == "right"
    assert float(seconds_of_work) < 20, "The work ran on to its end."


@on_linux
def test_the_engine_leaves_the_handlers_of_signals_alone():
    script = """
        import calls, ctypes, signal
        from signal import SIGALRM, SIGCHLD, SIGCONT, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGUSR1, SIGWINCH

        def handler(number):
            action = (ctypes.c_void_p * 32)()
            assert ctypes.CDLL(None).sigaction(number, None, action) == 0
            return action[0]

        numbers = [SIGALRM, SIGCHLD, SIGCONT, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGUSR1, SIGWINCH]
        for number in numbers:
            signal.signal(number, lambda *_: None)
        before = {number: handler(number) for number in numbers}
        print(calls.quick(), *[number.name for number in numbers if handler(number) != before[number]])
    """
    assert run(script) == ["right"]


def test_threads_share_a_mitigator_and_each_gets_its_own_answer():
    mitigator = calls.mitigator()
    with ThreadPoolExecutor(8) as pool:
        assert set(pool.map(lambda zeros: calls.quick(mitigator, zeros), range(400, 600))) == {"right"}


def test_threads_that_start_the_engine_together_all_work():
    script = """
        import calls
        from concurrent.futures import ThreadPoolExecutor
        print(*set(ThreadPoolExecutor(8).map(lambda _: calls.quick(), range(8))))
    """
    assert run(script) == ["right"]


@on_linux
def test_the_interpreter_exits_with_a_call_running_and_a_mitigator_open():
    script = """
        import calls, threading
        mitigator = calls.mitigator()
        threading.Thread(target=calls.endless, daemon=True).start()
        calls.wait_until_engine_is_busy()
        print("leaving")
    """
    assert run(script) == ["leaving"]

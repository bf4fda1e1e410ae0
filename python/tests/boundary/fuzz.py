"""Sends the engine damaged copies of good calls, and prints each one that it fails on instead of refusing.

    python fuzz.py SEED CALLS_PER_EXAMPLE
"""

import random
import sys

import good_calls
import mutations

from spampipeline import EngineError, InvalidInputError, _native

SHOWN_BYTES = 600


def run(seed, calls_per_example):
    draws = random.Random(seed)
    for operation, inputs in good_calls.record():
        for _ in range(calls_per_example):
            attempt(operation, mutations.at_random(inputs, draws), short=draws.random() < 0.5)


def run_hostile_files():
    for operation, inputs in dict(good_calls.record()).items():
        for damaged in mutations.of_whole_inputs(inputs):
            attempt(operation, damaged, short=True)


def attempt(operation, inputs, short):
    try:
        _native.call(operation, *inputs, short=short)
    except InvalidInputError:
        pass
    except (EngineError, MemoryError) as error:
        print(operation, [content[:SHOWN_BYTES] for content in inputs], error, sep="\n", end="\n\n", flush=True)


if __name__ == "__main__":
    run(int(sys.argv[1]), int(sys.argv[2]))

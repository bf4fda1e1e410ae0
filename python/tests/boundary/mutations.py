"""Damaged copies of a call's inputs."""

import json

ODD_NUMBERS = [0, -1, 1, 2, 65, 1025, 4097, 2**31 - 1, -(2**31), 2**31, 2**63 - 1, 2**64, 0.5, 1e-320, 1e308, -1e308]
ODD_TEXTS = ["", " ", "0", "2", "0x", "Z[99999999999]", "\0", "\ud800", "é", "1" * 5000, "0001-01-01T00:00:00Z"]
ODD_SHAPES = [None, True, [], {}, [None], [[]], [[None]], [{}], {"": None}, [0, 0], [[0, 0]], [[0]], [-1], [2**31 - 1]]
ODD_BYTES = [b"\xff" * 8, b"\0" * 8, b"\xff\xff\xff\x7f", b"99999999999", b"-", b"\n"]

DEPTH = 20_000
HOSTILE_FILES = [
    b"",
    b"null",
    b"0",
    b"[]",
    b"{}",
    b"\xff" * 64,
    b"\0" * 64,
    b"[" * DEPTH + b"]" * DEPTH,
    b'{"a":' * DEPTH,
    b"(" * DEPTH,
    b"Counter({'0': " * DEPTH,
    b"{'0': " + b"np.int64(" * DEPTH,
    b'{"' + b"1" * 200_000 + b'": 1}',
    b"," * 200_000,
    b"9" * 5000,
]


def of_whole_inputs(inputs):
    """Each input replaced by each hostile file, and too few and too many attachments."""
    for index in range(len(inputs)):
        for file in HOSTILE_FILES:
            yield [*inputs[:index], file, *inputs[index + 1:]]
    for count in range(1, len(inputs)):
        yield inputs[:count]
    yield [*inputs, inputs[-1]]


def at_random(inputs, random):
    index = random.randrange(len(inputs))
    return [*inputs[:index], _damaged(inputs[index], random), *inputs[index + 1:]]


def _damaged(content, random):
    try:
        root = [json.loads(content)]
    except ValueError:
        return _with_damaged_bytes(content, random)
    if random.random() < 0.1:
        return _with_damaged_bytes(content, random)
    _damage(*random.choice(list(_places(root))), random)
    return json.dumps(root[0] if root else None).encode()


def _places(parent):
    """Each value's container and key. A long list or table is represented by its start."""
    keys = list(parent)[:40] if isinstance(parent, dict) else range(min(len(parent), 3))
    for key in keys:
        yield parent, key
        if isinstance(parent[key], (dict, list)):
            yield from _places(parent[key])


def _damage(parent, key, random):
    value = parent[key]
    choice = random.random()
    if choice < 0.15:
        del parent[key]
    elif choice < 0.25 and isinstance(parent, list):
        parent.append(value)
    elif choice < 0.25:
        parent[random.choice(ODD_TEXTS)] = parent.pop(key)
    elif choice < 0.45 or isinstance(value, (dict, list)):
        parent[key] = random.choice(ODD_SHAPES)
    else:
        parent[key] = random.choice(ODD_TEXTS if isinstance(value, str) else ODD_NUMBERS)


def _with_damaged_bytes(content, random):
    start = random.randrange(len(content) + 1)
    patch = random.choice([random.randbytes(1), *ODD_BYTES])
    cut = content[:start]
    overwritten = cut + patch + content[start + len(patch):]
    inserted = cut + patch + content[start:]
    return random.choice([cut, overwritten, overwritten, inserted, cut + content[start + 1:]])

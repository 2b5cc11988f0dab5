"""Puts many values back into a random memory, to test a limit that `solve` gave for it."""

import json
import random

MEMORY = """[memory]
size = "128 MiB"
data_bits = 32
check_bits = 7
upset_rate = "1e-8 /bit/day"
scrubbing = "deterministic"
"""


def exact_mttfs(upsetmc, study, seconds, *more):
    """The MTTF at each scrub interval that has an exact curve."""
    values = json.dumps([f"{value!r} s" for value in seconds])
    cases = upsetmc.json("exact", study, "--set", f"sweep.memory.scrub_interval={values}",
                         *more)["cases"]
    found = {value: case["mttf_hours"]["exact"] for value, case in zip(seconds, cases)}
    return {value: mttf for value, mttf in found.items() if mttf is not None}


def check_safe_side(upsetmc, seed, patrol):
    draw = random.Random(seed)
    minutes = [draw.randint(2, 50) for _ in range(draw.randint(2, 4))]
    profile = ", ".join(
        f'{{ duration = "{length} min", factor = {draw.choice([1, 2]) * 30 ** (i % 2)} }}'
        for i, length in enumerate(minutes))
    study = upsetmc.write("m.toml", MEMORY + f"""patrol = {patrol}
scrub_interval = "1 min"
profile = [{profile}]""")
    period = 60 * sum(minutes)
    near = period * draw.randint(1, 9) / draw.randint(3, 17)
    bound = exact_mttfs(upsetmc, study, [near])[near] * draw.uniform(0.9, 1.1)
    [case] = upsetmc.json("solve", study, "--for", "memory.scrub_interval", "--target",
                          f"mttf >= {bound} h")["cases"]
    assert case["limit"] == "at_most"
    limit = case["value"] * 3600
    # Fractions of the period, with more phases than the solver tries, and round values.
    fractions = {period * p / q for p in range(1, 25) for q in range(1, 200)}
    safe = sorted(value for value in fractions if value <= limit)[-60:]
    safe += [period / q for q in range(1, 40) if period / q < safe[0]]
    safe += [float(value) for value in range(10, int(limit), max(10, int(limit) // 200 * 10))]
    found = exact_mttfs(upsetmc, study, sorted(set(safe)))
    assert len(found) > 50 and min(found.values()) >= bound * (1 - 1e-9)
    # The limit is no lower than it need be, but for the margin of a measure that jumps.
    margin = 0.035 if case["cautions"] else 0
    past = [value for value in fractions if limit < value < 1.15 * limit]
    past = sorted(past, key=lambda value: round(period / value % 1, 6))[:10]
    assert min(exact_mttfs(upsetmc, study, past).values()) < bound * (1 + margin)

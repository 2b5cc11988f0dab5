"""Random systems that age, are tested and are repaired, and random Open-PSA trees."""

import random

from model import Model, hours, per_hour, spread, whole
from system_models import base_rate, names, structure


def ageing(rng: random.Random, scale: float) -> Model:
    """Weibull, Erlang and log-normal components in a static structure."""
    count, base = whole(rng, 1, 12), base_rate(rng)
    keys = {}
    for name in names(count):
        life = hours(spread(rng, 0.3, 3) / (base * scale))
        law, value = rng.choice([
            ("weibull", f"{{ shape = {spread(rng, 0.6, 6)!r}, scale = {life} }}"),
            ("erlang", f"{{ phases = {rng.randint(2, 6)}, mean = {life} }}"),
            ("lognormal", f"{{ sigma = {spread(rng, 0.2, 1.2)!r}, median = {life} }}")])
        keys[f"system.components.{name}.{law}"] = value
    keys["system.works"] = f'"{structure(rng, names(count))}"'
    return Model(keys, typical_hours=1 / base)


def tested(rng: random.Random, scale: float) -> Model:
    """Staggered proof tests, diagnostics and a common cause, followed past the first failure."""
    count, base = rng.randint(1, 3), base_rate(rng)
    interval = spread(rng, 0.03, 1) / base
    keys = {"system.works": f'"{structure(rng, names(count))}"'}
    diagnosed = rng.random() < 0.5
    for name in names(count):
        key = f"system.components.{name}"
        keys[f"{key}.rate"] = per_hour(scale * base * spread(rng, 0.3, 3))
        keys[f"{key}.test_interval"] = hours(interval * rng.choice([1, 1, 2]))
        keys[f"{key}.stagger"] = repr(rng.choice([0, 0, 0.5, rng.random()]))
        if diagnosed:
            keys[f"{key}.diagnostic_coverage"] = repr(rng.random())
        if diagnosed or rng.random() < 0.5:
            keys[f"{key}.repair_time"] = hours(interval * spread(rng, 0.01, 1))
    if count > 1 and rng.random() < 0.5:
        keys["system.common_causes.cause.members"] = str(names(count))
        keys["system.common_causes.cause.beta"] = repr(spread(rng, 0.01, 0.5))
        if diagnosed:
            keys["system.common_causes.cause.beta_detected"] = repr(spread(rng, 0.01, 0.5))
    return Model(keys, typical_hours=1 / base, longest_hours=10 / base, availability=True)


def inspected(rng: random.Random, scale: float) -> Model:
    """A Galileo tree with phases, an inspection, and repair under its dynamic gates."""
    base = base_rate(rng)
    events = names(rng.randint(2, 4))
    lines = []
    for name in events:
        phases = rng.choice([1, 1, 2])
        lines.append(f"{name} lambda={scale * base * phases * spread(rng, 0.3, 3)!r} "
                     f"phases={phases} interval={rng.randint(1, phases)} "
                     f"dorm={rng.choice([0, 1, rng.random()])!r} "
                     f"repair={rng.choice([0, base * spread(rng, 1, 10)])!r};")
    pool = list(events)
    while len(pool) > 1:
        rng.shuffle(pool)
        children = [pool.pop() for _ in range(min(len(pool), rng.randint(2, 3)))]
        pool.append(f"g{len(lines)}")
        lines.append(f"{pool[-1]} {rng.choice(['and', 'or', 'pand', 'por', 'wsp', 'wsp'])} "
                     f"{' '.join(children)};")
    rate = base * spread(rng, 0.5, 5)
    kind = rng.choice([f"insp{1 / rate!r}", f"{rng.randint(1, 3)}insp{rate!r}"])
    lines.append(f"i {kind} {' '.join(rng.sample(events, rng.randint(1, len(events))))};")
    if rng.random() < 0.3:
        lines.append(f"d fdep {' '.join(rng.sample(events, 2))};")
    model = Model({}, typical_hours=3 / base, longest_hours=10 / base, availability=True)
    model.keys["system.file"] = model.attach(
        ".dft", "\n".join([f"toplevel {pool[0]};", *lines, ""]), scale)
    return model


def open_psa(rng: random.Random, scale: float) -> Model:
    """A tree whose gates share events and each other, with negations of its constant events."""
    base = base_rate(rng)
    definitions, terms = [], []
    for name in names(whole(rng, 3, 70)):
        rate, term = scale * base * spread(rng, 0.1, 3), f'<event name="{name}"/>'
        if rng.random() < 0.15:
            law = f'<float value="{rng.uniform(0.8, 1)!r}"/>'
            term = f"<not>{term}</not>"
        elif rng.random() < 0.2:
            law = (f'<Weibull><float value="{1 / rate!r}"/><float value="{spread(rng, 1, 3)!r}"/>'
                   '<int value="0"/><system-mission-time/></Weibull>')
        else:
            law = f'<exponential><float value="{rate!r}"/><system-mission-time/></exponential>'
        definitions.append(f'<define-basic-event name="{name}">{law}</define-basic-event>')
        terms.append(term)
    pool = list(terms)
    while len(pool) > 1:
        rng.shuffle(pool)
        children = [pool.pop() for _ in range(min(len(pool), rng.randint(2, 4)))]
        again = rng.choice(terms)
        if rng.random() < 0.5 and again not in children:
            children.append(again)
        name, least = f"g{len(definitions)}", rng.randint(1, len(children))
        definitions.append(f'<define-gate name="{name}"><atleast min="{least}">'
                           f'{"".join(children)}</atleast></define-gate>')
        pool.append(f'<gate name="{name}"/>')
        terms.append(pool[-1])
    model = Model({"system.max_cut_sets": "0"}, typical_hours=1 / base)
    model.keys["system.file"] = model.attach(
        ".xml", "\n".join(["<opsa-mef>", *definitions, "</opsa-mef>", ""]), scale)
    return model

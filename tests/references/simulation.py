"""Timing `overlap` as a SimPy simulation, sharing no code with the kernels."""

import math

import simpy


def simulate(site, totes):
    """The seconds that one aisle takes for `totes`, a list of (tier, column) or (tier, column, depth)."""
    env = simpy.Environment()
    count = len(totes)
    at_rack = [site.shuttle_handle + site.deep_seconds * (tuple(tote[2:]) == (2,)) for tote in totes]
    delivered = [env.event() for _ in totes]

    def move(steps, pitch, speed, accel, align):
        metres = abs(steps) * pitch
        if metres == 0:
            return env.timeout(0)
        full_speed = metres >= speed * speed / accel
        return env.timeout(align + (speed / accel + metres / speed if full_speed else 2 * math.sqrt(metres / accel)))

    def climb(tiers):
        return move(tiers, site.tier_height, site.lift_speed, site.lift_accel, site.lift_align)

    def drive(columns):
        return move(columns, site.column_length, site.shuttle_speed, site.shuttle_accel, site.shuttle_align)

    def owner(tier):
        return (tier - 1) * site.shuttles // site.tiers

    tiers = range(1, site.tiers + 1)
    outbound = {tier: simpy.Container(env, 1, 1) for tier in tiers}
    inbound = {tier: simpy.Container(env, 1, 1) for tier in tiers}
    ready, back = [env.event() for _ in totes], [env.event() for _ in totes]
    homes = {shuttle: min(tier for tier in tiers if owner(tier) == shuttle) for shuttle in range(site.shuttles)}
    jobs = [(job, k) for step in range(count + 2) for job, k in (("out", step), ("in", step - 2)) if 0 <= k < count]
    rides, on_tier = {}, dict(homes)
    for job, k in jobs:
        tier = totes[k][0]
        if on_tier[owner(tier)] != tier:
            rides[job, k] = (on_tier[owner(tier)], tier, env.event(), env.event())
            on_tier[owner(tier)] = tier

    def hoist():
        at = 1
        for start, goal, boarded, arrived in rides.values():
            yield climb(start - at)
            yield boarded
            yield env.timeout(site.lift_handle)
            yield climb(goal - start)
            yield env.timeout(site.lift_handle)
            at = goal
            arrived.succeed()

    def shuttle(number):
        at = 0
        for job, k in jobs:
            tier, column = totes[k][:2]
            if owner(tier) != number:
                continue
            if (job, k) in rides:
                yield drive(site.columns - at)
                rides[job, k][2].succeed()
                yield rides[job, k][3]
                at = site.columns
            if job == "out":
                yield drive(column - at)
                yield env.timeout(at_rack[k])
                yield drive(column)
                yield outbound[tier].get(1)
                yield env.timeout(site.shuttle_handle)
                ready[k].succeed()
                at = 0
            else:
                yield drive(at)
                yield back[k]
                yield env.timeout(site.shuttle_handle)
                inbound[tier].put(1)
                yield drive(column)
                yield env.timeout(at_rack[k])
                at = column

    def lift(up, down):
        at = 1
        for step in range(count + 2):
            if up and step >= 2:
                tier = totes[step - 2][0]
                yield climb(at - 1)
                yield delivered[step - 2]
                yield env.timeout(site.lift_handle)
                yield climb(tier - 1)
                yield inbound[tier].get(1)
                yield env.timeout(site.lift_handle)
                back[step - 2].succeed()
                at = tier
            if down and step < count:
                tier = totes[step][0]
                yield climb(tier - at)
                yield ready[step]
                yield env.timeout(site.lift_handle)
                outbound[tier].put(1)
                yield climb(tier - 1)
                yield env.timeout(site.lift_handle)
                delivered[step].succeed()
                at = 1

    env.process(hoist())
    for duties in [(True, True)] if site.lifts == 1 else [(True, False), (False, True)]:
        env.process(lift(*duties))
    env.run(simpy.AllOf(env, [env.process(shuttle(number)) for number in homes]))
    return env.now

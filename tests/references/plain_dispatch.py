"""Timing `dispatch` in plain Python, as the docs state it. It shares no code with the product.

A place is (tier, column, side, depth). A job is a generator that yields the seconds of each piece of its work.
"""

import itertools
import math
from collections import Counter
from dataclasses import dataclass
from fractions import Fraction

MOMENT = 1e-9


def travel(steps, pitch, speed, accel, align):
    metres = abs(steps) * pitch
    if metres == 0:
        return 0.0
    return align + (
        speed / accel + metres / speed if metres >= speed * speed / accel else 2 * math.sqrt(metres / accel)
    )


def zone_of(column, columns, shares):
    """0 for A, 1 for B, 2 for C."""
    return sum(column > math.floor(Fraction(str(share)) * columns + Fraction(1, 2)) for share in shares)


def ranked(totes, trips, shares):
    """The class of each of `totes`, by its `trips`. Ties keep their order."""
    ends = [math.floor(Fraction(str(share)) * len(totes)) for share in shares]
    order = sorted(totes, key=lambda tote: -trips[tote])
    return {tote: "ABC"[sum(rank >= end for end in ends)] for rank, tote in enumerate(order)}


@dataclass
class Machine:
    tiers: list
    tier: int
    column: int = 0
    last: str = ""
    job: object = None
    until: float = math.inf
    waiting: bool = False


class Aisle:
    """It remembers from batch to batch where its totes stand. `keepers` always go back to their own place."""

    def __init__(self, scenario, places, classes=None, keepers=(), blocked=()):
        self.scenario, self.site, self.places, self.classes = scenario, scenario.site, dict(places), classes
        self.keepers = set(places if scenario.put_away == "fixed" else keepers)
        site, self.blocked = self.site, set(blocked)
        self.tiers = range(1, site.tiers + 1)
        every = itertools.product(self.tiers, range(1, site.columns + 1), "LR", range(1, site.depth + 1))
        self.free = set(every) - set(places.values()) - self.blocked
        stranded = {tote for tote, place in places.items() if place in self.blocked} - self.keepers
        if len(stranded) > len(self.free):
            self.keepers |= stranded

    def batch(self, wanted):
        """The seconds that these totes take. Afterwards, `fetched` has their places in the order of their fetches."""
        site = self.site
        self.wanted, self.fetched, self.out, self.now = list(wanted), [], 0, 0.0
        self.bound, self.booked, self.inbound, self.outbound, self.looping = Counter(), set(), {}, {}, []
        self.hoist_tier, self.hoist_clock, self.lift_busy, self.shuttle_busy = 1, 0.0, 0.0, 0.0
        own = [[t for t in self.tiers if (t - 1) * site.shuttles // site.tiers == n] for n in range(site.shuttles)]
        self.shuttles = [Machine(tiers, tiers[0]) for tiers in own]
        self.lifts = [Machine([], 1) for _ in range(site.lifts)]
        machines = self.lifts + self.shuttles
        while self.wanted or self.out:
            while self.choose():
                pass
            loops = [over for over, _ in self.looping if over > self.now + MOMENT]
            self.now = min(loops + [machine.until for machine in machines])
            assert self.now < math.inf, "nothing can go on"
            while due := [machine for machine in machines if self.due(machine)]:
                for machine in due:
                    self.go_on(machine)
        return self.now

    def due(self, machine):
        return machine.tier not in self.outbound if machine.waiting else machine.until <= self.now + MOMENT

    def go_on(self, machine):
        """A job yields None to wait for the outbound place of its tier."""
        seconds = next(machine.job, math.inf)
        machine.waiting, machine.until = seconds is None, math.inf if seconds is None else self.now + seconds
        if seconds == math.inf:
            machine.job = None

    def start(self, machine, job):
        if job:
            machine.job = job
            self.go_on(machine)
        return bool(job)

    def choose(self):
        started = False
        duties = [[self.down], [self.up]]
        if len(self.lifts) == 1:
            duties = [[self.down, self.up] if self.lifts[0].last == "up" else [self.up, self.down]]
        for lift, jobs in zip(self.lifts, duties, strict=True):
            for job in jobs:
                started |= not lift.job and self.start(lift, job(lift))
        for shuttle in sorted(self.shuttles, key=lambda shuttle: -len(self.wanted_on(shuttle.tiers))):
            jobs = [self.fetch, self.store] if shuttle.last == "store" else [self.store, self.fetch]
            for job in (*jobs, self.change_tier):
                started |= not shuttle.job and self.start(shuttle, job(shuttle))
        return started

    def wanted_on(self, tiers):
        return [tote for tote in self.wanted if self.places[tote][0] in tiers]

    def longest_waiting(self):
        return min(self.outbound, key=lambda tier: (self.outbound[tier][0], tier), default=None)

    def climb(self, tiers):
        site = self.site
        return travel(tiers, site.tier_height, site.lift_speed, site.lift_accel, site.lift_align)

    def drive(self, columns):
        site = self.site
        return travel(columns, site.column_length, site.shuttle_speed, site.shuttle_accel, site.shuttle_align)

    def at_rack(self, place):
        return self.site.shuttle_handle + self.site.deep_seconds * (place[3] - 1)

    def lift_to(self, lift, tier):
        """A move and a handle."""
        seconds, lift.tier = self.climb(tier - lift.tier) + self.site.lift_handle, tier
        self.lift_busy += seconds
        return seconds

    def shuttle_to(self, shuttle, column, handle):
        seconds, shuttle.column = self.drive(column - shuttle.column) + handle, column
        self.shuttle_busy += seconds
        return seconds

    def down(self, lift):
        def job(tier):
            yield self.lift_to(lift, tier)
            _, tote = self.outbound.pop(tier)
            yield self.lift_to(lift, 1)
            self.looping.append((self.now + self.scenario.loop_seconds, tote))

        if not self.outbound:
            return None
        lift.last = "down"
        return job(self.longest_waiting())

    def up(self, lift):
        def job(tote, tier):
            yield self.lift_to(lift, 1)
            yield self.lift_to(lift, tier)
            self.inbound[tier] = tote

        for over, tote in self.looping:
            if over <= self.now + MOMENT and (place := self.place_for(tote)):
                self.looping.remove((over, tote))
                self.booked.add(place[0])
                if tote not in self.keepers:
                    self.free.remove(place)
                    self.bound[place[0]] += 1
                self.places[tote], lift.last = place, "up"
                return job(tote, place[0])
        return None

    def place_for(self, tote):
        def zones_away(column):
            if self.scenario.put_away != "zones":
                return 0
            return abs(zone_of(column, self.site.columns, self.scenario.zone_shares) - "ABC".index(self.classes[tote]))

        def rank(place):
            return place[0] != waiting, zones_away(place[1]), self.drive(place[1]) + self.at_rack(place), place

        if tote in self.keepers:
            places = [self.places[tote]]
        else:
            manned = {shuttle.tier for shuttle in self.shuttles}
            places = [place for place in self.free if place[0] in manned] or self.free
        waiting = self.longest_waiting()
        return min((place for place in places if place[0] not in self.booked), key=rank, default=None)

    def store(self, shuttle):
        def job(tier):
            yield self.shuttle_to(shuttle, 0, self.site.shuttle_handle)
            place = self.places[self.inbound.pop(tier)]
            self.booked.remove(tier)
            yield self.shuttle_to(shuttle, place[1], self.at_rack(place))
            self.bound[tier] -= 1
            self.out -= 1

        if shuttle.tier not in self.inbound:
            return None
        shuttle.last = "store"
        return job(shuttle.tier)

    def fetch(self, shuttle):
        def job(tote, place):
            yield self.shuttle_to(shuttle, place[1], self.at_rack(place))
            if tote not in self.keepers and place not in self.blocked:
                self.free.add(place)
            yield self.shuttle_to(shuttle, 0, 0)
            yield None
            yield self.shuttle_to(shuttle, 0, self.site.shuttle_handle)
            self.outbound[place[0]] = (self.now, tote)

        here = self.wanted_on([shuttle.tier])
        if not here or self.out >= self.scenario.in_flight:
            return None
        tote, shuttle.last = here[0], "fetch"
        self.wanted.remove(tote)
        self.fetched.append(self.places[tote])
        self.out += 1
        self.bound[shuttle.tier] += tote in self.keepers
        return job(tote, self.places[tote])

    def change_tier(self, shuttle):
        here, site = shuttle.tier, self.site
        goals = [
            tier
            for tier in shuttle.tiers
            if tier != here and (self.bound[tier] or (self.wanted_on([tier]) and not self.wanted_on([here])))
        ]
        if self.bound[here] or not goals:
            return None
        goal = min(goals, key=lambda tier: (not self.bound[tier], abs(tier - here), tier))
        hoist_there = max(self.now, self.hoist_clock) + self.climb(here - self.hoist_tier)
        ride = site.lift_handle + self.climb(goal - here) + site.lift_handle
        self.hoist_clock = max(hoist_there, self.now + self.shuttle_to(shuttle, site.columns, 0)) + ride
        self.hoist_tier = shuttle.tier = goal
        self.shuttle_busy += ride
        return iter([self.hoist_clock - self.now])

'use strict'

// The planner against a search through every combination, which shares no code with it.
const semver = require('semver')
const { plan } = require('./project')

const CASES = Number(process.env.PLAN_CASES ?? 400)
const VERSIONS = ['1.0.0', '1.1.0', '2.0.0', '2.1.0', '3.0.0']
const RANGES = ['^1.0.0', '^1.1.0', '^2.0.0', '^2.1.0', '^3.0.0', '^1.0.0 || ^2.0.0', '>=2.0.0', '1.0.0', '2.0.0', '*']

const fits = new Map(RANGES.map((range) => [range, new Set(VERSIONS.filter((v) => semver.satisfies(v, range)))]))

function generate(seed) {
  let state = seed
  const below = (bound) => Math.floor(((state = (Math.imul(state, 1664525) + 1013904223) >>> 0) / 2 ** 32) * bound)
  const pick = (list) => list[below(list.length)]
  below(2)
  const declared = ['a', 'b', 'c', 'd', 'e'].slice(0, 3 + below(3))
  const undeclared = below(2) ? ['u'] : []
  const names = [...declared, ...undeclared]
  const registry = {}
  /** By name and version: the peers that it has itself or through a dependency. */
  const needs = {}
  for (const name of names) {
    const hosts = names.filter((other) => other !== name && below(5) < 2)
    ;[registry[name], needs[name]] = [{}, {}]
    for (const version of VERSIONS.filter((_, at) => at === 0 || below(5) > 0)) {
      const peers = hosts.filter(() => below(6) > 0)
      needs[name][version] = peers.map((peer) => ({
        peer,
        range: pick(RANGES),
        optional: below(4) === 0,
        deep: peer !== 'u' && below(4) === 0,
      }))
      const manifestOf = (deep) => {
        const own = needs[name][version].filter((need) => need.deep === deep)
        return {
          peerDependencies: Object.fromEntries(own.map(({ peer, range }) => [peer, range])),
          peerDependenciesMeta: Object.fromEntries(own.map(({ peer, optional }) => [peer, { optional }])),
        }
      }
      registry[name][version] = { ...manifestOf(false), dependencies: { [`${name}-inner`]: version } }
      ;(registry[`${name}-inner`] ??= {})[version] = manifestOf(true)
    }
  }
  const locked = Object.fromEntries(declared.map((name) => [name, pick(Object.keys(registry[name]).slice(0, 2))]))
  const dependencies = Object.fromEntries(declared.map((name) => [name, pick(['^', '^', '~', '>=']) + locked[name]]))
  const target = below(2) ? { name: 'a', major: semver.major(pick(Object.keys(registry.a).slice(-2))) } : null
  return { registry, needs, names, locked, dependencies, target }
}

/** Blockers, edits, moves and major steps of one choice of versions; null if a required peer is absent. */
function costOf({ needs, locked, dependencies }, choice) {
  const cost = [0, 0, 0, 0]
  for (const [name, version] of Object.entries(choice)) {
    if (version === null) continue
    const own = needs[name][version]
    if (own.some(({ peer, optional }) => !optional && choice[peer] === null)) return null
    if (own.some(({ peer, range }) => choice[peer] !== null && !fits.get(range).has(choice[peer]))) cost[0]++
    if (version === locked[name]) continue
    cost[name in locked && !semver.satisfies(version, dependencies[name]) ? 1 : 2]++
    if (name in locked) cost[3] += 2 * (semver.major(version) - semver.major(locked[name])) + 1
  }
  return cost
}

function bestCost(world) {
  const { registry, names, locked, target } = world
  const domainOf = (name) => {
    const versions = Object.keys(registry[name])
    if (!(name in locked)) return [null, ...versions]
    if (name === target?.name) return versions.filter((version) => semver.major(version) === target.major)
    return versions.filter((version) => semver.gte(version, locked[name]))
  }
  const choices = names.reduce(
    (all, name) => all.flatMap((choice) => domainOf(name).map((version) => ({ ...choice, [name]: version }))),
    [{}],
  )
  const costs = choices.map((choice) => costOf(world, choice)).filter(Boolean)
  return costs.sort((x, y) => x.map((value, at) => value - y[at]).find(Boolean) ?? 0)[0]
}

test('every plan is as small as exhaustive search finds', async () => {
  const seen = { blockers: 0, edits: 0, updates: 0 }
  for (let seed = 1; seed <= CASES; seed++) {
    const world = generate(seed * 7919)
    const { registry, locked, dependencies, target } = world
    const inner = Object.fromEntries(Object.entries(locked).map(([name, version]) => [`${name}-inner`, version]))
    const upgrade = target ? [`${target.name}@${target.major}`] : []
    const found = await plan(registry, { dependencies }, { locked: { ...locked, ...inner }, upgrade })

    const moved = [...found.edits, ...found.updates].map(({ name, version }) => [name, version])
    const choice = {
      ...Object.fromEntries(world.names.map((name) => [name, null])),
      ...locked,
      ...Object.fromEntries(moved),
    }
    // With a target, packages that shared its major follow it, which is not the fewest steps.
    const compared = target ? 3 : 4
    const cost = costOf(world, choice)
    expect({ seed, cost: cost?.slice(0, compared) }).toEqual({ seed, cost: bestCost(world).slice(0, compared) })
    expect([found.minimal, found.ok, found.edits.length, found.updates.length]).toEqual([
      true,
      cost[0] === 0,
      cost[1],
      cost[2],
    ])
    for (const key of Object.keys(seen)) seen[key] += found[key].length > 0
  }
  // The generator must make every kind of plan, or the comparison proves little.
  for (const count of Object.values(seen)) expect(count).toBeGreaterThan(CASES / 10)
})

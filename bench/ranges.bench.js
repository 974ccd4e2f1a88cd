'use strict'

const fs = require('node:fs')
const semver = require('semver')
const ours = require('..')
const { corpusPairs } = require('../__test__/ranges/corpus-pairs')
const { hasCorpus } = require('../__test__/support/corpus')
const { MANAGERS } = require('../__test__/support/managers')
const { command, race, report } = require('./measure')

const nanoseconds = (milliseconds, count) => `${Math.round((milliseconds * 1e6) / count)} ns`

/** Races node-semver against each `[label, job, atLeast]`, after checking that all give the same answer. */
function compare(count, theirs, ...rivals) {
  const expected = JSON.stringify(theirs())
  for (const [label, job] of rivals) if (JSON.stringify(job()) !== expected) throw new Error(`${label}: wrong answer`)
  const [reference, ...times] = race([theirs, ...rivals.map(([, job]) => job)])
  rivals.forEach(([label, , atLeast], index) => {
    const detail = `${nanoseconds(times[index], count)} against ${nanoseconds(reference, count)}`
    report(label, reference / times[index], { atLeast, detail })
  })
  return times
}

const callEach = (satisfies, versions, ranges) => () => versions.map((it, index) => satisfies(it, ranges[index]))

function comparePairs(title, versions, ranges, targets = []) {
  return compare(
    versions.length,
    callEach(semver.satisfies, versions, ranges),
    [`satisfies, ${title}`, callEach(ours.satisfies, versions, ranges), targets[0]],
    [`satisfiesEach, ${title}`, () => ours.satisfiesEach(versions, ranges), targets[1]],
  )
}

/** Milliseconds that `Bun.semver` takes for the pairs, timed the same way inside Bun. */
function timeInBun(versions, ranges) {
  const script = `
    const [versions, ranges] = await Bun.stdin.json()
    const { race } = require(${JSON.stringify(require.resolve('./measure'))})
    console.write(String(race([(${callEach})(Bun.semver.satisfies, versions, ranges)])[0]))`
  return Number(command([...MANAGERS.bun, '-e', script], { input: JSON.stringify([versions, ranges]) })().stdout)
}

function realPairs() {
  const pairs = corpusPairs()
  const [versions, ranges] = [0, 1].map((side) => pairs.map((pair) => pair[side]))
  const times = comparePairs(`${pairs.length.toLocaleString('en')} real pairs`, versions, ranges, [8, 20])
  if (!fs.existsSync(MANAGERS.bun[0])) return
  const bun = timeInBun(versions, ranges)
  const detail = `Bun.semver takes ${nanoseconds(bun, pairs.length)}`
  report('satisfies against Bun.semver', bun / times[0], { detail })
  report('satisfiesEach against Bun.semver', bun / times[1], { detail })
}

/** Many times more distinct ranges than either cache holds, so that every call parses. */
function newRanges() {
  const shapes = [(at) => `^${at}`, (at) => `~${at}`, (at) => `>=${at} <99`, (at) => `^0.14.0 || ^${at}`]
  const versions = Array.from({ length: 40_000 }, (_, index) => `${index % 20}.${index % 7}.${index}`)
  const ranges = versions.map((_, index) => shapes[index % shapes.length](`${index % 20}.${index % 5}.${index}`))
  comparePairs('never-repeating ranges', ...JSON.parse(JSON.stringify([versions, ranges])))
}

function longList() {
  const label = (index) => (index % 3 === 0 ? `-dev.${20_200_000 + index}` : '')
  const versions = Array.from({ length: 3000 }, (_, at) => `${Math.floor(at / 300)}.${at % 30}.${at % 11}${label(at)}`)
  const ranges = Array.from({ length: 10 }, (_, major) => `^${major}.2.0`)
  const job = (library) => () => ranges.map((range) => library.maxSatisfying(versions, range))
  compare(versions.length * ranges.length, job(semver), ['maxSatisfying, 3,000 versions', job(ours)])
}

/** Linear time gives about 1, and quadratic time 16. */
function growth() {
  const options = { loose: true, extended: true }
  const slowdowns = ['>= 1.2.3 ', '^1.2.3-a||', 'v', '= ', '1', '+a', '? ', '!1.0.0-a,'].map((piece) => {
    const [short, long] = [4000, 64_000].map((count) => `${piece.repeat(count)} 1`)
    const [shortTime, longTime] = race([short, long].map((range) => () => ours.satisfies('1.0.0', range, options)))
    return longTime / shortTime / 16
  })
  report('time per character of a range 16 times as long, at worst', Math.max(...slowdowns), { atMost: 4 })
}

if (hasCorpus) realPairs()
else console.log('  no corpus, so no real pairs')
newRanges()
longList()
growth()

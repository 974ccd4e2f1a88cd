'use strict'

const { spawnSync } = require('node:child_process')

/** @param {number[]} values */
const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

/**
 * Median milliseconds of each job. They take turns, so that a busy moment hits all alike.
 * @param {(() => unknown)[]} jobs
 */
function race(jobs, rounds = 7) {
  const times = jobs.map(() => /** @type {number[]} */ ([]))
  for (let round = -1; round < rounds; round++) {
    jobs.forEach((job, index) => {
      const start = performance.now()
      job()
      if (round >= 0) times[index].push(performance.now() - start)
    })
  }
  return times.map(median)
}

/**
 * A job that runs a whole process, which must end with one of `statuses`.
 * @param {string[]} commandLine
 * @param {import('node:child_process').SpawnSyncOptions & { statuses?: number[] }} [options]
 */
function command([program, ...args], { statuses = [0], ...options } = {}) {
  return () => {
    const result = spawnSync(program, args, { maxBuffer: 2 ** 30, ...options, encoding: 'utf8' })
    if (!statuses.includes(result.status ?? -1)) throw new Error(`${program} failed: ${result.error ?? result.stderr}`)
    return result
  }
}

/**
 * Prints one figure beside its target, if it has one. A miss fails the run.
 * @param {string} label
 * @param {number} value
 * @param {{ unit?: string, atLeast?: number, atMost?: number, detail?: string }} [expectation]
 */
function report(label, value, { unit = 'x', atLeast, atMost, detail = '' } = {}) {
  const met = value >= (atLeast ?? -Infinity) && value <= (atMost ?? Infinity)
  const target = atLeast !== undefined ? `>= ${atLeast}` : atMost !== undefined ? `<= ${atMost}` : ''
  const verdict = target && `${met ? 'meets' : 'MISSES'} ${target}`
  console.log(`  ${label.padEnd(58)}${value.toFixed(1).padStart(8)} ${unit.padEnd(3)} ${verdict.padEnd(14)}${detail}`)
  if (!met) process.exitCode = 1
}

module.exports = { median, race, command, report }

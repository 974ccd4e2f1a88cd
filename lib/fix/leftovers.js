'use strict'

const { maxSatisfying, validRange } = require('../ranges')

/** @import { Problem, Report } from '../../index' */
/** @import { Context } from './managers' */
/** @import { Pin } from './manifests' */
/** @import { Writer } from './writer' */

/** @param {Report} report */
const required = ({ problems }) => problems.filter(({ optional }) => !optional).length

/**
 * A pin at the root takes the hoisted place from the wrong copy, which then nests under those that depend on it.
 * @param {Problem[]} problems
 * @param {Writer} writer
 * @returns {Pin[]}
 */
function pinsFor(problems, writer) {
  const lockfile = writer.lockfile()
  const hoisted = problems.filter(
    ({ optional, peer, range }) => optional && validRange(range) && !writer.isDeclared(peer),
  )
  return [...new Map(hoisted.map((problem) => [problem.peer, problem.range]))].map(([name, range]) => {
    const locked = maxSatisfying(lockfile?.versionsOf(name) ?? [], range)
    return { workspace: '.', name, version: String(locked ?? range) }
  })
}

/**
 * Hoisting can leave an optional peer beside a copy that was never meant for it. Tries once to part them, and keeps
 * the result only if it is better.
 * @param {Report} report
 * @param {{ writer: Writer, context: Context, planned: Pin[], check: () => Promise<Report> }} run
 */
async function clearLeftovers(report, { writer, context, planned, check }) {
  const pins = pinsFor(report.problems, writer).filter(({ name }) => planned.every((pin) => pin.name !== name))
  if (pins.length === 0) return report
  const lockfile = writer.lockfileBytes()
  try {
    await writer.move(pins)
    const next = await check()
    const isBetter = next.problems.length < report.problems.length && required(next) <= required(report)
    if (isBetter && writer.missed(planned).length === 0) return next
  } catch (error) {
    if (/** @type {NodeJS.ErrnoException} */ (error).code !== 'ERR_APPLY') throw error
  }
  context.journal.write(context.lockfile, lockfile)
  writer.writeManifests()
  return report
}

module.exports = { clearLeftovers }

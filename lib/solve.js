'use strict'

const { codedError, invalidArgument, isObject } = require('./errors')
const { runJob, runJobSync } = require('./job')
const native = require('./native')
const { checkOptions } = require('./sources/options')

/** @import { Derivation, Solution, SolveOptions } from '../index' */
/** @import { Job } from './addon' */
/** @import { DerivationClaim, SolveFailure, SolvedVersions, SolveStats } from './generated' */

/**
 * @typedef {DerivationClaim & { text: string, causes?: number[] }} Step
 * @typedef {{ outcome: SolvedVersions | (SolveFailure & { steps: Step[] }), stats: SolveStats }} NativeSolution
 */

/** @type {Parameters<typeof checkOptions>[1]} */
const SEARCH_OPTIONS = {
  strategy: 'string',
  peersOnly: 'boolean',
  preferred: 'object',
  constraints: 'object',
  overrides: 'object',
  includePrerelease: 'boolean',
  nodeVersion: 'string',
  maxSteps: 0,
}

/**
 * JSON would turn a Map into `{}` and drop `undefined`, and either would be solved as if nothing had been asked.
 * @param {string} label
 * @param {unknown} specs
 */
function checkSpecs(label, specs) {
  if (!isObject(specs) || Symbol.iterator in specs) throw invalidArgument(label, 'a plain object', specs)
  for (const [name, spec] of Object.entries(specs))
    if (typeof spec !== 'string') throw invalidArgument(`${label}[${JSON.stringify(name)}]`, 'a string', spec)
}

/** @param {unknown} before */
function isoDate(before) {
  if (before === undefined || typeof before === 'string') return before
  if (!require('node:util').types.isDate(before)) throw invalidArgument('options.before', 'a Date or a string', before)
  if (Number.isNaN(before.getTime())) throw codedError('ERR_INVALID_ARG', 'options.before is an invalid Date')
  return before.toISOString()
}

/**
 * The arguments of `runJob`.
 * @param {unknown} requirements
 * @param {unknown} source
 * @param {SolveOptions} options
 * @returns {[(job: Job) => void, import('./job').JobOptions<import('./generated').SolveEvent>]}
 */
function jobFor(requirements, source, options = {}) {
  checkSpecs('requirements', requirements)
  checkOptions(options, { ...SEARCH_OPTIONS, before: 'any', signal: 'any', timeout: 'any', onProgress: 'any' })
  const { signal, timeout, onProgress, ...search } = options
  for (const key of /** @type {const} */ (['preferred', 'constraints', 'overrides']))
    if (search[key]) checkSpecs(`options.${key}`, search[key])
  const before = isoDate(search.before)
  return [
    (job) => native.startSolve(job, JSON.stringify(requirements), JSON.stringify({ ...search, before })),
    { source, needTimes: before !== undefined, signal, timeout, onProgress },
  ]
}

/**
 * @param {NativeSolution} solution
 * @returns {Solution}
 */
function published({ outcome, stats }) {
  if ('versions' in outcome) return { ok: true, ...outcome, stats }
  const { steps, ...failure } = outcome
  /** @type {Derivation[]} */
  const nodes = []
  for (const { causes = [], ...step } of steps)
    nodes.push(step.kind === 'derived' ? { ...step, causes: causes.map((cause) => nodes[cause]) } : step)
  return { ok: false, ...failure, tree: nodes[nodes.length - 1], stats }
}

/** @type {typeof import('../index').solve} */
async function solve(requirements, source, options) {
  return published(await runJob(...jobFor(requirements, source, options)))
}

/** @type {typeof import('../index').solveSync} */
function solveSync(requirements, packages, options) {
  return published(runJobSync(...jobFor(requirements, packages, options)))
}

module.exports = { solve, solveSync, isoDate }

'use strict'

const fs = require('node:fs')
const { folderOf } = require('./check')
const { codedError, invalidArgument, unwrap } = require('./errors')
const { runJob } = require('./job')
const native = require('./native')
const { printable } = require('./printable')
const { sourceFor } = require('./registry/project-source')
const { settingsOf } = require('./registry/settings')
const { gateInEffect } = require('./registry/settings/release-age')
const { isoDate } = require('./solve')
const { loaderOf, sourceOf } = require('./sources/loader')
const { checkOptions } = require('./sources/options')
const { fingerprintOf } = require('./apply/fingerprint')
const { recover } = require('./apply/transaction/recovery')

/** @import { Plan, PlanOptions, RegistrySource } from '../index' */
/** @import { PlanOutline } from './generated' */

const UNKNOWN_TO_REGISTRY = /^(\S+) is in the lockfile, but the registry does not know it$/

/** @type {Parameters<typeof checkOptions>[1]} */
const SHARED_OPTIONS = {
  keep: 'any',
  companions: 'boolean',
  groups: 'any',
  allowDowngrades: 'boolean',
  allowPrereleases: 'boolean',
  before: 'any',
  maxSteps: 0,
  manager: 'string',
  workspaces: 'any',
  ignore: 'any',
  allowedVersions: 'object',
  tolerateOptional: 'boolean',
  source: 'any',
  offline: 'boolean',
  signal: 'any',
  timeout: 'any',
  onProgress: 'any',
}

/**
 * The same source, telling a listener of each document that is asked for.
 * @param {unknown} source
 * @param {NonNullable<PlanOptions['onProgress']>} onProgress
 */
function reporting(source, onProgress) {
  const load = loaderOf(source)
  let documents = 0
  return sourceOf((name, request) => {
    onProgress({ kind: 'document', name, documents: ++documents })
    return load(name, request)
  })
}

/**
 * The planner knows that a locked package is missing, and only this side knows who was asked.
 * @param {NodeJS.ErrnoException} error
 * @param {RegistrySource} registries
 */
function namingRegistry(error, registries) {
  const name = error?.code === 'ERR_REGISTRY' && UNKNOWN_TO_REGISTRY.exec(error.message)?.[1]
  if (!name) return error
  const { registry, source } = registries.whereIs(name)
  return codedError('ERR_REGISTRY', printable(`${error.message}: asked ${registry}, which is from ${source}`))
}

/**
 * Puts one question about a project to the planner.
 * @template T
 * @param {Plan['goal'] | 'outdated' | 'matrix'} kind
 * @param {string | URL | undefined} dir
 * @param {PlanOptions & { library?: string }} options
 * @returns {Promise<{ answer: T, fingerprint: Plan['fingerprint'] }>}
 */
async function ask(kind, dir, options) {
  const { manager, workspaces, ignore, allowedVersions, tolerateOptional, groups, ...rest } = options
  const { source: given, offline, signal, timeout, onProgress, library, ...planner } = rest
  const checking = JSON.stringify({ manager, workspaces, ignore, allowedVersions, tolerateOptional, groups })
  const folder = folderOf(dir)

  recover(folder)
  const opened = new native.Planner()
  /** @type {import('./generated').ProjectDescription} */
  const project = unwrap(opened.open(folder, checking))
  // Taken first, so that a change made while documents load makes the plan stale.
  const fingerprint = fingerprintOf(project)

  const settings = settingsOf(project)
  const registries = given == null ? sourceFor(project, { offline, settings }) : undefined
  const source = given ?? registries
  const before = isoDate(planner.before ?? settings.before)
  const releaseAge = gateInEffect(settings.releaseAge, project)
  const { legacyPeerDeps } = settings
  const circumstances = {
    now: Date.now(),
    releaseAge,
    legacyPeerDeps,
    asksRegistries: registries !== undefined,
    folder: fs.realpathSync.native(folder),
    library,
  }
  const plannerOptions = JSON.stringify({ ...planner, before })
  const answer = await runJob((job) => opened.start(job, kind, plannerOptions, JSON.stringify(circumstances)), {
    source: typeof onProgress === 'function' ? reporting(source, onProgress) : source,
    needTimes: before !== undefined || releaseAge.minutes > 0,
    signal,
    timeout,
    onProgress,
  }).catch((error) => {
    throw registries ? namingRegistry(error, registries) : error
  })
  return { answer, fingerprint }
}

/**
 * @param {Plan['goal']} goal
 * @param {string | URL} [dir]
 * @param {PlanOptions} options
 * @returns {Promise<Plan>}
 */
async function makePlan(goal, dir, options = {}) {
  checkOptions(options, {
    ...SHARED_OPTIONS,
    upgrade: 'any',
    all: 'boolean',
    latest: 'boolean',
    safe: 'boolean',
    only: 'any',
  })
  /** @type {{ answer: PlanOutline, fingerprint: Plan['fingerprint'] }} */
  const { answer, fingerprint } = await ask(goal, dir, options)
  return { ...answer, fingerprint }
}

/** @type {typeof import('../index').outdated} */
async function outdated(dir, options = {}) {
  checkOptions(options, { ...SHARED_OPTIONS, names: 'any' })
  const { names, ...rest } = options
  /** @type {{ answer: import('../index').OutdatedReport }} */
  const { answer } = await ask('outdated', dir, { ...rest, upgrade: names })
  return answer
}

/** @type {typeof import('../index').peerMatrix} */
async function peerMatrix(dir, options = {}) {
  checkOptions(options, SHARED_OPTIONS)
  const { workspaces = [], ...rest } = options
  if (!Array.isArray(workspaces) || workspaces.length > 1 || workspaces.some((each) => typeof each !== 'string')) {
    throw invalidArgument('options.workspaces', 'an array of one library', workspaces)
  }
  /** @type {{ answer: import('./generated').MatrixOutline, fingerprint: Plan['fingerprint'] }} */
  const { answer, fingerprint } = await ask('matrix', dir, { ...rest, library: workspaces[0] })
  return { ...answer, cells: answer.cells.map((cell) => ({ ...cell, plan: { ...cell.plan, fingerprint } })) }
}

/** @type {typeof import('../index').planFix} */
const planFix = (dir, options) => makePlan('fix', dir, options)

/** @type {typeof import('../index').planUpgrade} */
const planUpgrade = (dir, options) => makePlan('upgrade', dir, options)

module.exports = { makePlan, outdated, peerMatrix, planFix, planUpgrade }

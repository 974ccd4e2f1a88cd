'use strict'

const path = require('node:path')
const { invalidArgument } = require('../errors')
const { printable } = require('../printable')
const { settingsOf } = require('../registry/settings')
const { gateInEffect } = require('../registry/settings/release-age')
const { few } = require('../render/text')
const { checkOptions } = require('../sources/options')
const { checkResult, checkUntouched } = require('./checks')
const { requireNoHook, requireNoLostPatch, requireOwnLockfile, requireUnblocked } = require('./consent')
const { decode } = require('./edit/encoding')
const { INSTALL_STATE, isInside } = require('./files')
const { requireSameProject, requireUnchanged } = require('./fingerprint')
const { watchFormats } = require('./formats')
const { watchGaps } = require('./gaps')
const { clearLeftovers, refreshReused } = require('./leftovers')
const { driverOf } = require('./managers')
const { Patches } = require('./patches')
const { placed } = require('./places')
const { describe, lockfileOf, manifestOf } = require('./project')
const { redactorOf } = require('./secrets')
const { transact } = require('./transaction')
const { isRestorable } = require('./transaction/header')
const { requireIdle } = require('./transaction/journal')
const { recoverRoot } = require('./transaction/recovery')
const { requireInside, validatePlan } = require('./validate')
const { changesAnything } = require('./verdicts')
const { Writer } = require('./writer')

/** @import { ApplyOptions, Plan } from '../../index' */
/** @import { Checking } from './checks' */
/** @import { Context, Driver } from './managers' */

/** @type {Parameters<typeof checkOptions>[1]} */
const OPTIONS = {
  overrideBlockers: 'boolean',
  dropPatches: 'boolean',
  runHooks: 'boolean',
  onNotice: 'any',
  offline: 'boolean',
  command: 'any',
  env: 'object',
  signal: 'any',
  workspaces: 'any',
  ignore: 'any',
  allowedVersions: 'object',
  tolerateOptional: 'boolean',
}

/** @param {ApplyOptions} options */
function validateOptions(options) {
  checkOptions(options, OPTIONS)
  const { command = [''], signal, onNotice } = options
  if (onNotice !== undefined && typeof onNotice !== 'function') {
    throw invalidArgument('options.onNotice', 'a function', onNotice)
  }
  if (!Array.isArray(command) || command.length === 0 || command.some((word) => typeof word !== 'string')) {
    throw invalidArgument('options.command', 'an array of a program and its first arguments', command)
  }
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw invalidArgument('options.signal', 'an AbortSignal', signal)
  }
}

/**
 * A date replaces the release age in the manager's settings, so it must be the stricter of the two.
 * @param {Plan} plan
 * @param {Checking} checking
 */
function cutoffOf({ before }, { project, settings }) {
  if (!before) return null
  const { minutes } = gateInEffect(settings.releaseAge, project)
  return new Date(Math.min(Date.parse(before), minutes > 0 ? Date.now() - minutes * 60_000 : Infinity))
}

/**
 * @param {Driver} driver
 * @param {import('./transaction/runner').Runner} runner
 * @param {string} root
 */
async function versionOf({ needsVersion, program }, runner, root) {
  if (!needsVersion) return ''
  const printed = await runner.run(['--version'], root)
  const version = /^\d+\.\d+\.\d+\S*/m.exec(printed)?.[0]
  if (!version) throw runner.failure(`\`${program} --version\` printed no version`)
  return version
}

/**
 * The project that a plan is for, once it is clear that the plan still fits it.
 * @param {Plan} plan
 */
function open(plan) {
  recoverRoot(plan.root)
  requireIdle(plan.root)
  requireUnchanged(plan)
  const project = describe(plan.root, plan.manager)
  const manifestName = path.basename(manifestOf(project, '.'))
  const manifests = plan.workspaces.map((folder) => project.manifests[folder] ?? `${folder}/${manifestName}`)
  requireInside(plan.root, manifests)
  requireSameProject(plan, project)
  return project
}

/**
 * @param {Plan} plan
 * @param {Driver} driver
 * @param {Context} context
 * @param {{ checking: Checking, dropPatches: boolean }} options
 */
async function write(plan, driver, context, { checking, dropPatches }) {
  driver.requireUsable?.(context)
  const writer = new Writer(plan, driver, context)
  if (!context.runHooks) requireNoHook(writer.recordedHooks())
  const settleFormats = watchFormats(writer.lockfiles, driver, context)
  await driver.prepare?.(context, writer.lockfiles)
  const reportGaps = watchGaps(writer.lockfiles, driver, context)

  const planned = writer.plannedPins()
  const patches = new Patches(writer, context, [...context.project.patches, ...writer.patchResolutions()])
  await patches.move(planned, plan.patches, dropPatches)
  const missed = writer.missed(planned)
  if (missed.length > 0) {
    throw context.runner.failure(printable(`${driver.program} did not lock what was planned: ${few(missed, 5)}`))
  }
  const check = () => checkResult(checking, driver.installedIn?.(context))
  const isAsPlanned = () => writer.missed(planned).length === 0 && patches.lost().length === 0
  const run = { plan, writer, planned, check, isAsPlanned }
  const report = await (driver.hoists ? clearLeftovers : refreshReused)(await check(), run)
  reportGaps()
  // The report stays true, for a format holds the same tree. It was made while the lockfile had the peers.
  await settleFormats()
  writer.writeManifests()
  return report
}

/** @type {typeof import('../../index').applyPlan} */
async function applyPlan(saved, options = {}) {
  const unplaced = validatePlan(saved)
  validateOptions(options)
  const driver = driverOf(unplaced.manager)
  const { overrideBlockers = false, dropPatches = false, runHooks = false, offline = false, ...rest } = options
  const { command = [driver.program], env = process.env, signal, onNotice, ...rules } = rest
  const project = open(unplaced)
  const plan = placed(unplaced, project)
  const { root } = project
  const manifests = project.workspaces.map((workspace) => manifestOf(project, workspace))
  const editable = [...manifests, ...project.settingsFiles.filter(isRestorable)]
  requireInside(root, [...editable, ...project.lockfiles])
  requireUnblocked(plan, overrideBlockers)
  if (!dropPatches) requireNoLostPatch(plan.patches)

  const settings = settingsOf({ ...project, env })
  const checking = { project, settings, rules, offline, signal }
  const untouched = changesAnything(plan) ? undefined : await checkUntouched(checking)
  if (untouched) return untouched
  requireOwnLockfile(project)
  if (!runHooks) requireNoHook(project.hooks)

  const redact = redactorOf(settings)
  /** @type {import('./transaction').Setup} */
  const setup = {
    root,
    files: [...editable, ...project.lockfiles, ...INSTALL_STATE.filter((file) => isInside(root, file))],
    isSecret(file, bytes) {
      const { text } = decode(bytes)
      return project.settingsFiles.includes(file) || redact(text) !== text
    },
    launch: { command, env: { ...settings.environment(), ...(!runHooks && driver.withoutHooks) }, redact },
    signal,
  }
  return transact(setup, async (transaction) => {
    // Another run may have ended between the first look and the lock.
    requireUnchanged(plan)
    /** @type {Context} */
    const context = {
      ...transaction,
      root,
      project,
      settings,
      editable,
      lockfile: lockfileOf(project, '.'),
      hadConflicts: plan.oldProblems.some(({ kind }) => kind === 'mismatch') && plan.remaining.length > 0,
      before: cutoffOf(plan, checking),
      offline,
      runHooks,
      redact,
      notify: (message) => onNotice?.(printable(redact(message))),
      version: await versionOf(driver, transaction.runner, root),
    }
    return write(plan, driver, context, { checking, dropPatches })
  })
}

module.exports = { applyPlan }

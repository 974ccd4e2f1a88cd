'use strict'

// What `fix` and `upgrade` share: their flags, and the way from a plan to a write.

const { PROJECT_FLAGS, RULE_FLAGS, optionsOf } = require('./flags')
const { withProgress } = require('./progress')
const { shellLine } = require('./shell')
const { colors, columns, print, printJson, printNote } = require('./terminal')

/** @import { Plan, PlanOptions, Report } from '../../index' */
/** @import { Command, Values } from './flags' */

/** @type {Command['flags']} */
const RUN_FLAGS = {
  write: { help: 'edit the manifests and bring the lockfile in line' },
  'override-blockers': { help: 'with --write, waive the blockers instead of stopping' },
  'drop-patches': { help: 'with --write, give up the patches of packages that must move' },
  'run-hooks': { help: "with --write, let the manager run the project's pnpmfile or npm extension" },
  verbose: { help: 'list every package, chain, waiver and problem' },
}

/**
 * Those of every question that is put to the planner.
 * @type {Command['flags']}
 */
const SURVEY_FLAGS = {
  before: { value: 'DATE', option: 'before', help: 'leave out versions published after this date' },
  keep: { value: 'NAME', multiple: true, option: 'keep', help: 'leave this package as it is' },
  'allow-downgrades': { option: 'allowDowngrades', help: 'consider older versions too' },
  'allow-prereleases': { option: 'allowPrereleases', help: 'consider prereleases too' },
  offline: { option: 'offline', help: 'use only cached registry data' },
  ...PROJECT_FLAGS,
  ...RULE_FLAGS,
}

/** @type {Command['flags']} */
const PLAN_FLAGS = {
  safe: { option: 'safe', help: 'take no major step that you did not ask for' },
  only: { value: 'NAME', multiple: true, option: 'only', help: 'take only the step that moves this package' },
  latest: { option: 'latest', help: 'move to the latest versions that fit, not the nearest' },
  ...SURVEY_FLAGS,
}

/**
 * The command line that makes the same plan.
 * @param {string[]} words the command's name and arguments
 * @param {Command['flags']} planFlags
 * @param {Values} values
 */
function commandLine(words, planFlags, values) {
  const flags = ['cwd', ...Object.keys(planFlags)].flatMap((flag) =>
    [values[flag] ?? []].flat().flatMap((value) => (value === true ? [`--${flag}`] : [`--${flag}`, String(value)])),
  )
  return shellLine(['peer-resolve', ...words, ...flags])
}

/**
 * @param {Plan} plan
 * @param {Values} values
 */
function write(plan, values) {
  const { applyPlan } = require('../apply')
  const options = {
    ...optionsOf({ ...RULE_FLAGS, workspace: PROJECT_FLAGS.workspace }, values),
    overrideBlockers: values['override-blockers'] === true,
    dropPatches: values['drop-patches'] === true,
    runHooks: values['run-hooks'] === true,
    offline: values.offline === true,
    onNotice(/** @type {string} */ message) {
      // On a terminal, the line of progress is in the way.
      if (process.stderr.isTTY) process.stderr.write('\n')
      printNote(message)
    },
  }
  return withProgress('Updating the lockfile…', () => applyPlan(plan, options))
}

/**
 * @param {Plan} plan
 * @param {{ format: string, command: string, verbose: boolean, isWaivable: boolean, report?: Report }} run
 */
function show(plan, run) {
  const { format, verbose, report } = run
  if (format === 'json') return printJson({ ...plan, report })
  if (format === 'markdown') return print(require('../render/plan/markdown').renderMarkdown(plan, run))
  const { renderApplied, renderPlan } = require('../render/plan')
  const view = { colors: colors(), width: columns(), verbose }
  print(report ? renderApplied(plan, report, view) : renderPlan(plan, run, view))
}

/**
 * Shows a plan, after writing it if the flags say so, and gives the exit code.
 * @param {Plan} plan
 * @param {{ format: string, values: Values, command: string }} call
 */
async function carryOut(plan, { format, values, command }) {
  const { changesAnything, firmBlockers, ownProblems } = require('../apply/verdicts')
  // The plan would rest on that run's temporary pins.
  require('../apply/transaction/journal').requireIdle(plan.root)

  const isWaivable = firmBlockers(plan).length === 0
  const mayWrite = plan.ok ? changesAnything(plan) : isWaivable && values['override-blockers']
  const lacksConsent = plan.patches.length > 0 && !values['drop-patches']
  const report = values.write && mayWrite && !lacksConsent ? await write(plan, values) : undefined
  show(plan, { format, command, verbose: values.verbose === true, isWaivable, report })
  const isPartial = values.write && plan.goal === 'fix' && (values.safe || values.only)
  // A part of a fix that is written already must end as it did the first time.
  const left = report?.problems ?? (isPartial ? plan.remaining : [])
  const isStopped = !report && (!plan.ok || (values.write && lacksConsent))
  return !isStopped && ownProblems(plan, left).every(({ optional }) => optional) ? 0 : 1
}

/**
 * @param {Plan['goal']} goal also the command's name
 * @param {Command['flags']} planFlags
 * @param {(values: Values) => PlanOptions} furtherOptions those that no flag sets as it is
 * @returns {Pick<Command, 'formats' | 'flags' | 'run'>}
 */
const planningCommand = (goal, planFlags, furtherOptions = () => ({})) => ({
  formats: ['text', 'json', 'markdown'],
  flags: { ...RUN_FLAGS, ...planFlags },
  async run({ dir, format, values, positionals: upgrade }) {
    const options = /** @type {PlanOptions} */ ({ ...optionsOf(planFlags, values), ...furtherOptions(values), upgrade })
    const { makePlan } = require('../plan')
    const plan = await withProgress('Planning…', (onProgress) => makePlan(goal, dir, { ...options, onProgress }))
    return carryOut(plan, { format, values, command: commandLine([goal, ...upgrade], planFlags, values) })
  },
})

module.exports = { PLAN_FLAGS, RUN_FLAGS, SURVEY_FLAGS, carryOut, commandLine, planningCommand }

'use strict'

const { printable } = require('../printable')
const { count } = require('../render/text')
const { PROJECT_FLAGS, RULE_FLAGS, optionsOf } = require('./flags')
const { colors, print, printJson } = require('./terminal')

/** @import { Plan, PlanEvent, PlanOptions } from '../../index' */
/** @import { Command, Values } from './flags' */

/** @type {Command['flags']} */
const WRITE_FLAGS = {
  write: { help: 'edit the manifests and bring the lockfile in line' },
  'override-blockers': { help: 'with --write, waive the blockers instead of stopping' },
}

/** @type {Command['flags']} */
const PLAN_FLAGS = {
  before: { value: 'DATE', option: 'before', help: 'leave out versions published after this date' },
  keep: { value: 'NAME', multiple: true, option: 'keep', help: 'leave this package as it is' },
  latest: { option: 'latest', help: 'move to the latest versions that fit, not the nearest' },
  'allow-downgrades': { option: 'allowDowngrades', help: 'consider older versions too' },
  'allow-prereleases': { option: 'allowPrereleases', help: 'consider prereleases too' },
  offline: { option: 'offline', help: 'use only cached registry data' },
  ...PROJECT_FLAGS,
  ...RULE_FLAGS,
}

const REDRAW_MS = 80

/**
 * Shows one line of progress on a terminal until `work` ends.
 * @template T
 * @param {string} title
 * @param {(onProgress?: (event: PlanEvent) => void) => Promise<T>} work
 */
async function withProgress(title, work) {
  const { stderr } = process
  if (!stderr.isTTY || process.env.TERM === 'dumb') return work()
  const draw = (/** @type {string} */ text) => stderr.write(`\r\x1b[K${text.slice(0, (stderr.columns || 80) - 1)}`)
  let drawnAt = 0
  draw(title)
  try {
    return await work(({ name, documents }) => {
      if (Date.now() - drawnAt < REDRAW_MS) return
      drawnAt = Date.now()
      draw(`${title} ${count(documents, 'package')}, now ${printable(name)}`)
    })
  } finally {
    draw('')
  }
}

/** @param {string} word */
const quoted = (word) => (/^[\w@./:=+,-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`)

/**
 * The command line that makes the same plan.
 * @param {Values} values
 * @param {string[]} upgrade
 */
function commandLine(values, upgrade) {
  const flags = ['cwd', ...Object.keys(PLAN_FLAGS)].flatMap((flag) =>
    [values[flag] ?? []].flat().flatMap((value) => (value === true ? [`--${flag}`] : [`--${flag}`, String(value)])),
  )
  return printable(['peer-resolve', 'fix', ...upgrade, ...flags].map(quoted).join(' '))
}

/**
 * @param {Plan} plan
 * @param {Values} values
 */
function write(plan, values) {
  const { applyPlan } = require('../fix/apply')
  const options = {
    ...optionsOf({ ...RULE_FLAGS, workspace: PROJECT_FLAGS.workspace }, values),
    overrideBlockers: values['override-blockers'] === true,
    offline: values.offline === true,
  }
  return withProgress('Updating the lockfile…', () => applyPlan(plan, options))
}

/** @type {Command} */
module.exports = {
  usage: 'fix [name@range ...]',
  summary: 'find the smallest change that meets every peer, or that allows an upgrade',
  formats: ['text', 'json'],
  flags: { ...WRITE_FLAGS, ...PLAN_FLAGS },
  async run({ dir, format, values, positionals: upgrade }) {
    const { planFix } = require('../fix/plan')
    const { changesAnything, firmBlockers } = require('../fix/verdicts')
    const { renderApplied, renderPlan } = require('../render/plan')
    const options = /** @type {PlanOptions} */ ({ ...optionsOf(PLAN_FLAGS, values), upgrade })
    const plan = await withProgress('Planning…', (onProgress) => planFix(dir, { ...options, onProgress }))
    // The plan would rest on that run's temporary pins.
    require('../fix/journal').requireIdle(plan.root)

    const isWaivable = firmBlockers(plan).length === 0
    const mayWrite = plan.ok ? changesAnything(plan) : isWaivable && values['override-blockers']
    if (!values.write || !mayWrite) {
      if (format === 'json') printJson(plan)
      else print(renderPlan(plan, { command: commandLine(values, upgrade), isWaivable }, colors()))
      return plan.ok ? 0 : 1
    }
    const report = await write(plan, values)
    if (format === 'json') printJson({ ...plan, report })
    else print(renderApplied(plan, report, colors()))
    return report.problems.some(({ optional }) => !optional) ? 1 : 0
  },
}

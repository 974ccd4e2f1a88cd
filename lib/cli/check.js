'use strict'

const path = require('node:path')
const { checkProject } = require('../check')
const { printable } = require('../printable')
const { renderReport } = require('../render/report')
const { count } = require('../render/text')
const { RULE_FLAGS, SCOPE_FLAGS, optionsOf, usageError } = require('./flags')
const { checkRestored } = require('./recovery')
const { colors, print, printJson } = require('./terminal')

/** @import { CheckOptions } from '../../index' */

/** @type {import('./flags').Command['flags']} */
const flags = {
  ...SCOPE_FLAGS,
  package: { value: 'NAME', option: 'package', help: "only this package's own peers" },
  ...RULE_FLAGS,
  'single-copy': {
    value: 'NAME',
    multiple: true,
    option: 'singleCopy',
    help: 'a second copy of this package is a problem',
  },
  strict: { option: 'strict', help: 'let warnings fail the check' },
  baseline: { value: 'FILE', help: 'ignore the problems recorded in this file' },
  'update-baseline': { help: "record today's problems in the baseline" },
}

/**
 * @param {string} dir
 * @param {CheckOptions} options
 * @param {string} format
 */
function updateBaseline(dir, options, format) {
  const report = checkRestored(dir, () => checkProject(dir, { ...options, allowMissingBaseline: true }))
  if (!report.baseline) throw usageError('--update-baseline needs --baseline FILE, or "baseline" in the settings')
  const recorded = require('../baseline').writeBaseline(report.baseline, report)
  if (format === 'json') printJson(checkProject(dir, options))
  else print(printable(`Recorded ${count(recorded, 'problem')} in ${path.relative('.', report.baseline)}.`))
  return 0
}

/** @type {import('./flags').Command} */
module.exports = {
  usage: '[check]',
  summary: "check a project's peer dependencies",
  formats: ['text', 'json', 'github'],
  flags,
  run({ dir, format, values, positionals }) {
    if (positionals.length > 0) throw usageError(`unexpected argument "${positionals[0]}"; a folder goes after -C`)
    const options = optionsOf(flags, values)
    if (typeof values.baseline === 'string') options.baseline = path.resolve(dir, values.baseline)
    if (values['update-baseline']) return updateBaseline(dir, options, format)

    const report = checkRestored(dir, () => checkProject(dir, options))
    if (format === 'json') printJson(report)
    else if (format === 'github') print(require('../render/github').renderAnnotations(report))
    else print(renderReport(report, colors()))
    return report.ok ? 0 : 1
  },
}

'use strict'

// `--recursive`: each folder with a lockfile of its own, in one report.

const path = require('node:path')
const { folderOf } = require('../check')
const { unwrap } = require('../errors')
const native = require('../native')
const { printable } = require('../printable')
const { renderReport } = require('../render/report')
const { count, few, workspaceName } = require('../render/text')
const { shellLine } = require('./shell')
const { colors, print, printJson, printNote } = require('./terminal')

/** @import { Problem, Report, Warning } from '../../index' */

/** @typedef {{ folder: string, report?: Report, error?: { code: string, message: string } }} Outcome */

/**
 * Drops what is true of one project alone and not of the whole: that others lie below it, and that a rule which the
 * command line gave to all matches nothing in it.
 * @param {Outcome[]} outcomes
 * @param {{ sharesRules: boolean }} run
 */
function dropLocalWarnings(outcomes, { sharesRules }) {
  const reports = outcomes.flatMap(({ report }) => report ?? [])
  const messages = reports.map(({ warnings }) => new Set(warnings.map(({ message }) => message)))
  /** @param {Warning} warning */
  const isLocal = ({ kind, message }) =>
    kind === 'projects-below' || (kind === 'unused-rule' && sharesRules && !messages.every((own) => own.has(message)))
  for (const report of reports) {
    report.warnings = report.warnings.filter((warning) => !isLocal(warning))
    report.ok ||= report.problems.length + report.warnings.length === 0
  }
}

/**
 * One report whose folders start at `root`, with a line for each project.
 * @param {string} root
 * @param {Outcome[]} outcomes
 */
function merge(root, outcomes) {
  /**
   * @template T
   * @param {(report: Report, rooted: (folder: string) => string) => T[]} pick
   */
  const gather = (pick) =>
    outcomes.flatMap(({ folder, report }) => (report ? pick(report, (inner) => path.posix.join(folder, inner)) : []))
  /** @param {'problems' | 'ignored'} list */
  const problemsIn = (list) =>
    gather((report, rooted) =>
      report[list].map((/** @type {Problem} */ problem) => ({
        ...problem,
        workspaces: problem.workspaces.map(rooted),
        via: problem.via.map(({ workspace, name }) => ({ workspace: rooted(workspace), name })),
      })),
    )
  return {
    ok: outcomes.every(({ report }) => report?.ok),
    problems: problemsIn('problems'),
    warnings: gather(({ warnings }, rooted) =>
      warnings.map((warning) => ({
        ...warning,
        workspaces: (warning.workspaces.length > 0 ? warning.workspaces : ['.']).map(rooted),
      })),
    ),
    ignored: problemsIn('ignored'),
    packages: outcomes.reduce((sum, { report }) => sum + (report?.packages ?? 0), 0),
    root,
    projects: outcomes.map(({ folder, report, error }) => {
      const { ok = false, manager, source, packages } = report ?? {}
      return { folder, ok, manager, source, packages, error }
    }),
  }
}

/** @param {ReturnType<typeof merge>} whole */
function renderVerdict({ ok, warnings, projects }) {
  const { green, red, yellow } = colors()
  const total = count(projects.length, 'project')
  if (ok) return `${warnings.length > 0 ? yellow('!') : green('✓')} No peer problems in ${total}.`
  const failed = projects.filter((project) => !project.ok).map(({ folder }) => workspaceName(folder))
  return `${red('✕')} ${printable(`${failed.length} of ${total} did not pass: ${few(failed, 5)}.`)}`
}

/**
 * @param {string} root
 * @param {Outcome} outcome
 */
function renderProject(root, { folder, report, error }) {
  const from = path.relative('.', path.join(root, folder))
  const fix = shellLine(from ? ['fix', '-C', from] : ['fix'])
  const body = report ? renderReport(report, colors(), fix) : `${colors().red('✕')} Not checked: ${error?.message}`
  return `${colors().bold(printable(`── ${workspaceName(folder)}`))}\n\n${body}`
}

/**
 * A project that cannot be checked does not keep the others from it.
 * @param {string} dir
 * @param {(dir: string) => Promise<Report>} check
 * @param {{ format: string, sharesRules: boolean }} run
 * @returns {Promise<number>} the exit code
 */
async function checkRecursively(dir, check, run) {
  /** @type {{ root: string, folders: string[] }} */
  const { root, folders } = unwrap(native.findProjects(folderOf(dir)))
  /** @type {Outcome[]} */
  const outcomes = []
  for (const folder of folders) {
    try {
      outcomes.push({ folder, report: await check(path.join(root, folder)) })
    } catch (error) {
      const { code, message } = /** @type {NodeJS.ErrnoException} */ (error)
      if (!code || code === 'ERR_INVALID_ARG') throw error
      outcomes.push({ folder, error: { code, message } })
    }
  }
  dropLocalWarnings(outcomes, run)
  const whole = merge(root, outcomes)
  const errors = outcomes.flatMap(({ error }) => error ?? [])
  if (run.format === 'text') {
    print([...outcomes.map((outcome) => renderProject(root, outcome)), renderVerdict(whole)].join('\n\n'))
  } else {
    if (run.format === 'json') printJson(whole)
    else print(require('../render/github').renderAnnotations(whole, renderVerdict(whole)))
    for (const { code, message } of errors) printNote(`${code}: ${message}`)
  }
  return errors.length > 0 ? 2 : whole.ok ? 0 : 1
}

module.exports = { checkRecursively }

'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { findNodeAtLocation, parseTree } = require('jsonc-parser')
const { printable } = require('../printable')
const { code, prose, table } = require('./markdown')
const { demand, headline, renderSummary } = require('./report')
const { label } = require('./text')

/** @import { Report } from '../../index' */

/** @typedef {{ level: 'error' | 'warning', file: string, line: number, title: string, message: string }} Annotation */

/** GitHub drops the annotations of a step past this many of one level. */
const MAX_ANNOTATIONS = 10
const SECTIONS = ['optionalDependencies', 'dependencies', 'devDependencies', 'peerDependencies']

/** @param {string} text */
const escapeData = (text) => printable(text).replaceAll('%', '%25').replaceAll('##[', '##%5B')
/** @param {string} text */
const escapeProperty = (text) => escapeData(text).replaceAll(':', '%3A').replaceAll(',', '%2C')

/**
 * Finds the line on which a manifest declares a name; line 1 when it does not.
 * @param {string} file
 * @returns {(name?: string) => number}
 */
function lineFinder(file) {
  const bytes = fs.existsSync(file) ? fs.readFileSync(file) : Buffer.alloc(0)
  // Names and line ends are ASCII, so this reads UTF-16 of either byte order as well.
  const text = bytes
    .toString('latin1')
    .replaceAll('\0', '')
    .replace(/^[^{\r\n]*/, '')
  const tree = parseTree(text)
  return (name = '') => {
    const nodes = SECTIONS.map((section) => tree && findNodeAtLocation(tree, [section, name]))
    return text.slice(0, nodes.find(Boolean)?.parent?.offset ?? 0).split(/\r\n?|\n/).length
  }
}

/**
 * @param {string} outer
 * @param {string} inner
 */
const holds = (outer, inner) => path.join(inner, path.sep).startsWith(path.join(outer, path.sep))

/**
 * GitHub resolves a file against the repository's top, wherever the command runs and wherever in the workspace
 * the checkout is.
 * @param {string} root
 */
function repositoryOf(root) {
  const named = process.env.GITHUB_WORKSPACE
  const workspace = named && fs.existsSync(named) ? fs.realpathSync.native(named) : undefined
  for (let folder = root; folder !== path.dirname(folder); folder = path.dirname(folder)) {
    if (folder === workspace || fs.existsSync(path.join(folder, '.git'))) return folder
  }
  return holds(process.cwd(), root) ? process.cwd() : root
}

/** @param {Annotation} annotation */
const commandOf = ({ level, file, line, title, message }) =>
  `::${level} file=${escapeProperty(file)},line=${line},title=${escapeProperty(title)}::${escapeData(message)}`

/**
 * @param {Annotation[]} annotations
 * @returns {boolean} false when there is no job summary to write to
 */
function addToJobSummary(annotations) {
  const rows = annotations.map(({ level, file, line, message }) => [level, code(`${file}:${line}`), prose(message)])
  const text = `\n### peer-resolve: beyond the annotations\n\n${table(['level', 'place', 'finding'], rows)}\n`
  try {
    fs.appendFileSync(process.env.GITHUB_STEP_SUMMARY ?? '', text)
    return true
  } catch {
    return false
  }
}

/**
 * Workflow commands that annotate the package.json line of each direct dependency at fault.
 * @param {Report} report
 * @param {string} summary the closing line
 */
function renderAnnotations(report, summary = renderSummary(report)) {
  const root = report.root ?? process.cwd()
  const repository = repositoryOf(root)
  /** @type {Map<string, ReturnType<typeof lineFinder>>} */
  const finders = new Map()

  /**
   * @param {'error' | 'warning'} level
   * @param {{ workspace: string, name?: string }} place
   * @param {string} title
   * @param {string} message
   */
  function annotate(level, { workspace, name }, title, message) {
    const file = path.join(root, workspace, 'package.json')
    const lineOf = finders.get(file) ?? lineFinder(file)
    finders.set(file, lineOf)
    const shown = path.relative(repository, file).replaceAll(path.sep, '/')
    return { level, file: shown, line: lineOf(name), title, message }
  }

  const errors = report.problems.flatMap((problem) => {
    const through = problem.path.length > 1 ? `, via ${problem.path.slice(0, -1).join(' > ')}` : ''
    const message = `${headline(problem, label(problem.dependent))} (${demand(problem)}${through})`
    return problem.via.map((place) => annotate('error', place, `Unmet peer ${problem.peer}`, message))
  })
  const warnings = report.warnings.map((warning) => {
    const place = { workspace: warning.workspaces[0] ?? '.', name: 'peer' in warning ? warning.peer : undefined }
    return annotate('warning', place, `peer-resolve ${warning.kind}`, warning.message)
  })
  const rest = [errors, warnings].flatMap((all) => all.slice(MAX_ANNOTATIONS))
  if (rest.length === 0 || !addToJobSummary(rest))
    return [...[...errors, ...warnings].map(commandOf), summary].join('\n')
  const first = [errors, warnings].flatMap((all) => all.slice(0, MAX_ANNOTATIONS))
  return [...first.map(commandOf), `${rest.length} more in the job summary.`, summary].join('\n')
}

module.exports = { renderAnnotations }

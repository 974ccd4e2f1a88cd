'use strict'

const { printable } = require('../printable')
const { renderNotes, renderProblems } = require('./report')
const { PLAIN, align, count, few, groupBy, label, workspaceName } = require('./text')

/** @import { Blocker, Edit, Manager, Plan, Report, Update } from '../../index' */
/** @import { Colors } from './text' */

/** @param {Manager} manager */
const programOf = (manager) => manager.replace('-classic', '')

/**
 * @param {string} text
 * @param {string} margin
 */
const indented = (text, margin = '    ') => text.split('\n').map((line) => (margin + printable(line)).trimEnd())

/**
 * @param {Edit | Update} move
 * @param {Plan} plan
 */
function placeOf(move, { lockfile }) {
  if (!('to' in move)) return `${lockfile ?? 'the lockfile'}${move.workspace === '.' ? '' : `, for ${move.workspace}`}`
  if (move.catalog) return `the ${move.catalog} catalog`
  return move.workspace === '.' ? 'package.json' : `${move.workspace}/package.json`
}

/** @param {Edit | Update} move */
function cellsOf(move) {
  const { name, from, version, reason } = move
  const isRefresh = !('to' in move) && from === version
  const step = isRefresh ? 'refresh' : move.major ? 'major' : ''
  const section = 'to' in move && from === null ? `, in ${move.section}` : ''
  return [name, from ?? '(new)', 'to' in move ? move.to : version, step, reason + section]
}

/**
 * A catalog's entry is one line, however many workspaces use it.
 * @param {Plan} plan
 */
function distinctMoves(plan) {
  const keyOf = (/** @type {Edit | Update} */ move) =>
    JSON.stringify([placeOf(move, plan), move.name, !move.catalog && move.section])
  return groupBy([...plan.edits, ...plan.updates], keyOf).map(([move]) => move)
}

/**
 * Each blocker, with its repeats in other workspaces.
 * @param {Plan} plan
 */
const distinctBlockers = ({ blockers }) => groupBy(blockers, (blocker) => JSON.stringify({ ...blocker, workspace: '' }))

/**
 * One table, with a heading for each file.
 * @param {Plan} plan
 * @param {Colors} colors
 */
function renderMoves(plan, colors) {
  const moves = distinctMoves(plan)
  const rows = align(moves.map(cellsOf)).map(([name, from, to, step, reason], at) => ({
    place: placeOf(moves[at], plan),
    line: `    ${name}   ${from} → ${to}   ${step && `${colors.yellow(step)}   `}${colors.dim(reason)}`,
  }))
  return groupBy(rows, ({ place }) => place).map((group) =>
    [colors.bold(printable(`In ${group[0].place}`)), ...group.map(({ line }) => line)].join('\n'),
  )
}

/**
 * @param {Blocker} blocker
 * @param {Manager} manager
 */
function waiverLines({ override, conflicts }, manager) {
  if (!override) {
    const onlyWarns = programOf(manager) === 'yarn' && conflicts.length > 0
    return onlyWarns ? ['Yarn cannot waive a peer range, but it installs with a warning.'] : []
  }
  if (manager !== 'pnpm')
    return ['To waive it, add to package.json:', `  "overrides": ${JSON.stringify(override.overrides)}`]
  const heading = 'To waive it, add to pnpm-workspace.yaml (before pnpm 10.5, to the "pnpm" field of package.json):'
  return [heading, ...indented(require('yaml').stringify(override, { lineWidth: 0 }).trimEnd(), '  ')]
}

/**
 * @param {Blocker[]} same one blocker, in each workspace that has it
 * @param {Manager} manager
 * @param {Colors} colors
 */
function renderBlocker(same, manager, colors) {
  const [blocker] = same
  const folders = same.map(({ workspace }) => workspace)
  const where = folders.every((folder) => folder === '.') ? '' : ` in ${few(folders.map(workspaceName))}`
  const fault = blocker.peers.length > 0 ? `has no version that fits ${few(blocker.peers)}` : 'cannot be installed'
  const details = [
    blocker.explanation.trimEnd(),
    ...(blocker.newestTried ? [`Newest version tried: ${blocker.newestTried}`] : []),
    ...waiverLines(blocker, manager),
  ]
  const title = printable(`${label(blocker)} ${fault}${where}`)
  return [`${colors.red('✕')} ${colors.bold(title)}`, ...indented(details.join('\n'))].join('\n')
}

/**
 * The moves, the blockers and the hints, each a block of lines.
 * @param {Plan} plan
 * @param {Colors} colors
 */
function blocksOf(plan, colors) {
  return [
    ...renderMoves(plan, colors),
    ...distinctBlockers(plan).map((same) => renderBlocker(same, plan.manager, colors)),
    ...renderNotes(plan.hints, colors),
  ]
}

/**
 * @param {Plan} plan
 * @param {[string, number][]} others
 */
function totals(plan, ...others) {
  const moves = distinctMoves(plan)
  const edits = moves.filter((move) => 'to' in move).length
  /** @type {[string, number][]} */
  const amounts = [['edit', edits], ['lockfile update', moves.length - edits], ...others]
  return amounts.flatMap(([noun, amount]) => (amount > 0 ? count(amount, noun) : [])).join(', ')
}

/**
 * A plan that was not written, ending in what to do next.
 * @param {Plan} plan
 * @param {{ command: string, isWaivable: boolean }} next the command that made the plan, without `--write`
 * @param {Colors} colors
 */
function renderPlan(plan, { command, isWaivable }, colors = PLAIN) {
  const sum = totals(plan, ['blocker', distinctBlockers(plan).length])
  const closing = () => {
    if (sum === '') return `${colors.green('✓')} Nothing to change.`
    if (plan.blockers.length === 0) return `${sum}. Run \`${command} --write\` to apply the plan.`
    const advice = isWaivable
      ? `Run \`${command} --write --override-blockers\` to go ahead all the same.`
      : `Change what is asked for, then run \`${command}\` again.`
    return `${sum}. Nothing was written. ${advice}`
  }
  return [...blocksOf(plan, colors), closing()].join('\n\n')
}

/**
 * @param {Report} report
 * @param {Colors} colors
 */
function renderLeftovers({ problems }, colors) {
  if (problems.length === 0) return []
  const rules = [
    ...new Set(problems.map(({ dependent, peer }) => (dependent.name ? `${dependent.name}>${peer}` : peer))),
  ]
  const advice = [
    `${count(problems.length, 'problem')} left. To accept ${problems.length === 1 ? 'it' : 'them'}, add to package.json:`,
    ...indented(`"peer-resolve": { "ignore": ${JSON.stringify(rules)} }`),
  ]
  return [...renderProblems(problems, colors), advice.join('\n')]
}

/**
 * A plan that was written, and what the check found afterwards.
 * @param {Plan} plan
 * @param {Report} report
 * @param {Colors} colors
 */
function renderApplied(plan, report, colors = PLAIN) {
  const sum = totals(plan, ['override', distinctBlockers(plan).filter(([{ override }]) => override).length])
  const mark = report.problems.length > 0 ? colors.yellow('!') : colors.green('✓')
  const closing = sum ? `Wrote ${sum}. Run \`${programOf(plan.manager)} install\` to install.` : 'Nothing to change.'
  return [
    ...blocksOf(plan, colors),
    ...renderLeftovers(report, colors),
    ...renderNotes(report.warnings, colors),
    `${mark} ${closing}`,
  ].join('\n\n')
}

module.exports = { renderPlan, renderApplied }

'use strict'

// Arranges the outdated packages as decisions, whatever the format that shows them.

const { lineOf } = require('../plan/rows')
const { count, few, groupBy, label, workspaceName } = require('../text')

/** @import { HeldBy, Holder, Outdated, OutdatedReport } from '../../../index' */

/**
 * Packages that go together.
 * @typedef {object} Group
 * @property {string} leader
 * @property {Outdated[]} members those that are behind and can move
 * @property {string[]} names
 */

/** @param {Outdated} pkg */
const canMove = ({ current, reachable }) => current !== reachable

/** @param {Outdated} pkg */
const isMajor = ({ current, reachable }) => lineOf(current) !== lineOf(reachable)

/**
 * The member to call a group by: one that takes the most along, and of those the plainest. A plugin gives way to the
 * member that it is named after.
 * @param {Outdated[]} members
 */
function leaderOf(members) {
  const rank = (/** @type {Outdated} */ pkg) => [-pkg.with.length, Number(!pkg.name.endsWith('/core')), pkg.name.length]
  const order = (/** @type {Outdated} */ a, /** @type {Outdated} */ b) =>
    rank(a)
      .map((value, at) => value - rank(b)[at])
      .find(Boolean) ?? 0
  const names = members.toSorted(order).map(({ name }) => name)
  const words = names[0].split(/[@/-]/)
  return names.find((name) => words.includes(name)) ?? names[0]
}

/**
 * @param {OutdatedReport} report
 * @returns {Group[]}
 */
const groupsOf = ({ groups, packages }) =>
  groups.map((names) => {
    const members = packages.filter((pkg) => names.includes(pkg.name) && canMove(pkg))
    return { leader: leaderOf(members), members, names }
  })

/**
 * A package that is held back and can go part of the way stands twice. Those held by the same ranges stand together.
 * @param {OutdatedReport} report
 */
function decisionsOf(report) {
  const grouped = new Set(report.groups.flat())
  const free = report.packages.filter((pkg) => canMove(pkg) && !grouped.has(pkg.name))
  const held = report.packages.filter(({ heldBy }) => heldBy.length > 0)
  return {
    free: [...free.filter((pkg) => !isMajor(pkg)), ...free.filter(isMajor)],
    groups: groupsOf(report),
    held: groupBy(held, ({ heldBy }) => JSON.stringify(heldBy)),
  }
}

/**
 * Empty in a project of one package.json.
 * @param {Outdated} pkg
 * @param {OutdatedReport} report
 */
function placeOf({ workspaces, catalogs }, report) {
  if (catalogs.length > 0) return `in ${few(catalogs.map((name) => `the ${name} catalog`))}`
  if (report.workspaces.length === 1) return ''
  return `in ${workspaces.length > 2 ? count(workspaces.length, 'workspace') : workspaces.map(workspaceName).join(', ')}`
}

/** @param {Outdated} pkg */
const marksOf = (pkg) =>
  [isMajor(pkg) && 'major', pkg.isPatched && 'patched', pkg.isDeprecated && 'deprecated'].filter(Boolean).join(', ')

/**
 * One sentence for each holder.
 * @param {HeldBy[]} heldBy
 */
const holdsOf = (heldBy) =>
  groupBy(heldBy, ({ name }) => name).map((same) => {
    const [{ name: holder, peer: first, through }] = same
    if (first === '') return `${holder} has no release that can be installed with it`
    const ranges = groupBy(same, ({ range }) => range).map(
      (each) => `${few(each.map(({ peer }) => peer))} ${each[0].range}`,
    )
    return `${label(same[0])} needs ${few(ranges)}${through ? `, through ${through.name}` : ''}`
  })

/** @param {Holder} holder */
const neglectOf = ({ isDeprecated, isDormant, lastRelease }) =>
  [isDeprecated && 'deprecated', isDormant && `no release since ${lastRelease?.slice(0, 7)}`].filter(Boolean).join(', ')

/** @param {OutdatedReport} report */
function tally({ packages }) {
  const held = packages.filter(({ heldBy }) => heldBy.length > 0).length
  const behind = `${count(packages.length, 'package')} ${packages.length === 1 ? 'is' : 'are'} behind`
  return `${behind}: ${packages.length - held} can reach the latest, and ${held} ${held === 1 ? 'is' : 'are'} held back.`
}

module.exports = { canMove, decisionsOf, groupsOf, placeOf, marksOf, holdsOf, neglectOf, tally }

'use strict'

const { few } = require('../render/text')

/** @import { Context, Driver } from './managers' */

/**
 * npm leaves out an optional dependency that it cannot fetch, without a word. Gives the function that tells of those
 * that have been left out since.
 * @param {import('./lockfiles').Lockfiles} lockfiles
 * @param {Driver} driver
 * @param {Context} context
 */
function watchGaps(lockfiles, { program }, { lockfile, notify }) {
  const gaps = () => new Set(lockfiles.all().flatMap((each) => each.gaps?.() ?? []))
  const old = gaps()
  return () => {
    const added = [...gaps()].filter((gap) => !old.has(gap))
    if (added.length === 0) return
    const cause = `${program} could not get the optional ${few(added, 3)} from the registry, and ${lockfile} goes without`
    notify(`${cause}. \`${program} ci\` may refuse it: run \`${program} install\` when the registry is complete`)
  }
}

module.exports = { watchGaps }

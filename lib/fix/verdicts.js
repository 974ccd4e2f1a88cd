'use strict'

/** @import { Plan } from '../../index' */

/**
 * The blockers that `overrideBlockers` cannot get past. Yarn has nothing that waives a peer range, but it only warns.
 * @param {Plan} plan
 */
const firmBlockers = ({ manager, blockers }) =>
  blockers.filter(({ override, conflicts }) => !override && !(manager.startsWith('yarn') && conflicts.length > 0))

/** @param {Plan} plan */
const changesAnything = ({ edits, updates, blockers }) =>
  edits.length > 0 || updates.length > 0 || blockers.some(({ override }) => override)

module.exports = { firmBlockers, changesAnything }

'use strict'

const {
  valid,
  clean,
  coerce,
  parse,
  compare,
  sort,
  validRange,
  satisfies,
  satisfiesEach,
  maxSatisfying,
  minSatisfying,
  filterSatisfying,
  Range,
  intersect,
  union,
  difference,
  complement,
  simplify,
  intersects,
  subset,
  minVersion,
} = require('./lib/ranges')
const {
  peerDependenciesOf,
  satisfiesPeers,
  checkPeers,
  checkProject,
  checkProjectAsync,
  assertPeers,
  why,
  PeerError,
} = require('./lib/check')

/** @type {typeof import('./index').solve} */
const solve = (requirements, source, options) => require('./lib/solve').solve(requirements, source, options)
/** @type {typeof import('./index').solveSync} */
const solveSync = (requirements, packages, options) => require('./lib/solve').solveSync(requirements, packages, options)
/** @type {typeof import('./index').cachedSource} */
const cachedSource = (source, options) => require('./lib/sources/cached').cachedSource(source, options)
/** @type {typeof import('./index').registrySource} */
const registrySource = (options) => require('./lib/registry/source').registrySource(options)
/** @type {typeof import('./index').planFix} */
const planFix = (dir, options) => require('./lib/fix/plan').planFix(dir, options)
/** @type {typeof import('./index').applyPlan} */
const applyPlan = (plan, options) => require('./lib/fix/apply').applyPlan(plan, options)

module.exports = {
  planFix,
  applyPlan,
  peerDependenciesOf,
  satisfiesPeers,
  checkPeers,
  checkProject,
  checkProjectAsync,
  assertPeers,
  why,
  PeerError,
  solve,
  solveSync,
  cachedSource,
  registrySource,
  valid,
  clean,
  coerce,
  parse,
  compare,
  sort,
  validRange,
  satisfies,
  satisfiesEach,
  maxSatisfying,
  minSatisfying,
  filterSatisfying,
  Range,
  intersect,
  union,
  difference,
  complement,
  simplify,
  intersects,
  subset,
  minVersion,
}

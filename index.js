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

/** @type {typeof import('./index').cachedSource} */
const cachedSource = (source, options) => require('./lib/sources/cached').cachedSource(source, options)
/** @type {typeof import('./index').registrySource} */
const registrySource = (options) => require('./lib/registry/source').registrySource(options)

module.exports = {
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

'use strict'

const { codedError, invalidArgument, isObject } = require('../errors')

/**
 * Accepts `undefined` or a number of at least `minimum`.
 * @param {string} name
 * @param {unknown} value
 */
function checkNumber(name, value, minimum = 0) {
  if (value === undefined) return
  if (typeof value !== 'number') throw invalidArgument(name, 'a number', value)
  if (!(value >= minimum)) throw codedError('ERR_INVALID_ARG', `${name} must be at least ${minimum}, but got ${value}`)
}

/**
 * Accepts an object whose every defined entry is named in `kinds`, with its type or, for a number, its minimum.
 * An `any` is for the caller to check.
 * @param {unknown} options
 * @param {Record<string, 'string' | 'boolean' | 'object' | 'any' | number>} kinds
 */
function checkOptions(options, kinds) {
  if (!isObject(options)) throw invalidArgument('options', 'an object', options)
  for (const [key, value] of Object.entries(options)) {
    if (value === undefined) continue
    if (!Object.hasOwn(kinds, key))
      throw codedError('ERR_INVALID_ARG', `unknown option ${key}: choose from ${Object.keys(kinds).join(', ')}`)
    const kind = kinds[key]
    if (kind === 'any') continue
    if (typeof kind === 'number') checkNumber(`options.${key}`, value, kind)
    else if (kind === 'object' ? !isObject(value) : typeof value !== kind)
      throw invalidArgument(`options.${key}`, kind === 'object' ? 'an object' : `a ${kind}`, value)
  }
}

module.exports = { checkNumber, checkOptions }

'use strict'

const { printable } = require('../printable')
const { PLAIN } = require('../render/text')

/**
 * Colour only on a terminal, and never under NO_COLOR.
 * @returns {import('../render/text').Colors}
 */
function colors() {
  const wanted = process.stdout.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb'
  return wanted ? require('picocolors').createColors(true) : PLAIN
}

/** @param {string} text */
function print(text) {
  process.stdout.write(`${text}\n`)
}

/**
 * JSON escapes only the first 32 control characters by itself.
 * @param {unknown} value
 */
function printJson(value) {
  print(JSON.stringify(value, null, 2).split('\n').map(printable).join('\n'))
}

module.exports = { colors, print, printJson }

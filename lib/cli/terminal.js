'use strict'

const fs = require('node:fs')
const { printable } = require('../printable')
const { PLAIN } = require('../render/text')

const STDOUT = 1

/**
 * Making `process.stdout` takes a tenth of a check, so a pipe or a file is written without it. A terminal needs it, and
 * code that was preloaded may have wrapped it.
 */
const needsStream = () =>
  process.platform === 'win32' ||
  process.execArgv.length > 0 ||
  Boolean(process.env.NODE_OPTIONS) ||
  fs.fstatSync(STDOUT).isCharacterDevice()

function openStream() {
  // A reader that has gone, as `head` does, leaves the verdict as it is.
  return process.stdout.on('error', (/** @type {NodeJS.ErrnoException} */ error) => {
    if (error.code !== 'EPIPE') fail(error, false)
  })
}

let stream = needsStream() ? openStream() : undefined

/**
 * Colour only on a terminal, and never under NO_COLOR.
 * @returns {import('../render/text').Colors}
 */
function colors() {
  const wanted = stream?.isTTY && !process.env.NO_COLOR && process.env.TERM !== 'dumb'
  return wanted ? require('picocolors').createColors(true) : PLAIN
}

const [MIN_COLUMNS, DEFAULT_COLUMNS] = [40, 100]

/** The width to wrap to. */
const columns = () => Math.max(MIN_COLUMNS, stream?.columns || Number(process.env.COLUMNS) || DEFAULT_COLUMNS)

/** @param {string} text */
function print(text) {
  let rest = Buffer.from(`${text}\n`)
  try {
    while (!stream && rest.length > 0) rest = rest.subarray(fs.writeSync(STDOUT, rest))
  } catch {
    // It waits for a full pipe, and reports any other fault.
    stream = openStream()
  }
  stream?.write(rest)
}

/**
 * JSON escapes only the first 32 control characters by itself.
 * @param {unknown} value
 */
function printJson(value) {
  print(JSON.stringify(value, null, 2).split('\n').map(printable).join('\n'))
}

/**
 * To standard error, apart from the result.
 * @param {string} text
 */
function printNote(text) {
  process.stderr.on('error', () => {}).write(`peer-resolve: ${text.split('\n').map(printable).join('\n')}\n`)
}

/**
 * @param {unknown} error
 * @param {{ json: boolean, prefix?: string }} options
 */
function printFailure(error, { json, prefix = '' }) {
  const { code, message, stack } = /** @type {NodeJS.ErrnoException} */ (error)
  if (json) printJson({ ok: false, error: { code: code ?? 'ERR_INTERNAL', message } })
  printNote(prefix + (code ? `${code}: ${message}` : String(stack)))
}

/**
 * Ends the command as one that could not do its job.
 * @param {unknown} error
 * @param {boolean} json
 */
function fail(error, json) {
  process.exitCode = 2
  printFailure(error, { json })
}

module.exports = { colors, columns, print, printJson, printNote, printFailure, fail }

'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { codedError } = require('./errors')

/** @import { Report } from '../index' */

/** `src/project/baseline.rs` reads this format. */
const FORMAT_VERSION = 1

/**
 * Records a report's problems, sorted and one to a line so that a change is a small diff.
 * @param {string} file
 * @param {Report} report
 * @returns {number} how many entries the file now holds
 */
function writeBaseline(file, report) {
  const known = [...report.problems, ...report.ignored.filter(({ ignoredBy }) => ignoredBy === 'baseline')]
  const entries = known.map(({ dependent, peer, kind }) => JSON.stringify({ peer, dependent: dependent.name, kind }))
  const lines = [...new Set(entries)].sort().map((entry) => `\n    ${entry}`)
  const text = `{\n  "version": ${FORMAT_VERSION},\n  "problems": [${lines.join(',')}\n  ]\n}\n`
  const draft = `${file}.${process.pid}.tmp`
  try {
    fs.mkdirSync(path.dirname(file), { recursive: true })
    fs.writeFileSync(draft, text)
    fs.renameSync(draft, file)
  } catch (cause) {
    if (fs.existsSync(draft)) fs.rmSync(draft)
    throw codedError('ERR_IO', `cannot write ${file}: ${/** @type {Error} */ (cause).message}`, cause)
  }
  return lines.length
}

module.exports = { writeBaseline }

'use strict'

// Copies of a project's files, for a manager that must not work on the real ones.
const fs = require('node:fs')
const path = require('node:path')

/**
 * The copy repeats the whole path, so that relative paths lead to the same places and stay within the scratch folder.
 * @param {string} scratch
 * @param {string} file
 */
const copyOf = (scratch, file) => path.join(scratch, file.slice(path.parse(file).root.length))

/**
 * Does nothing where there is no such file.
 * @param {string} scratch
 * @param {string} file
 */
function copyInto(scratch, file) {
  if (!fs.existsSync(file) || !fs.statSync(file).isFile()) return
  fs.mkdirSync(path.dirname(copyOf(scratch, file)), { recursive: true })
  fs.writeFileSync(copyOf(scratch, file), fs.readFileSync(file))
}

module.exports = { copyOf, copyInto }

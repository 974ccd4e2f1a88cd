'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { writeFiles } = require('./files')
const { tool } = require('./managers')

const ROOT = path.join(__dirname, '../..')

/** The command line that starts each test runner. */
const RUNNERS = {
  jest30: [process.execPath, path.join(ROOT, 'node_modules/jest/bin/jest.js')],
  jest29: [process.execPath, tool('jest29/bin/jest.js')],
  vitest: [process.execPath, tool('vitest/vitest.mjs'), 'run'],
}

/** A copy of examples/, in which `peer-resolve` is this checkout, and Vitest can be imported. */
function copyOfExamples() {
  const dir = writeFiles({ 'package.json': { private: true } })
  fs.cpSync(path.join(ROOT, 'examples'), dir, { recursive: true })
  fs.mkdirSync(path.join(dir, 'node_modules'))
  fs.symlinkSync(ROOT, path.join(dir, 'node_modules/peer-resolve'), 'junction')
  fs.symlinkSync(tool('vitest'), path.join(dir, 'node_modules/vitest'), 'junction')
  return dir
}

module.exports = { ROOT, RUNNERS, copyOfExamples }

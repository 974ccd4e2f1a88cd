'use strict'

// Bad input throws instead of failing the match, or `.not` would turn "cannot tell" into a pass.

const { checkPeers, checkProject } = require('./check')
const { printable } = require('./printable')
const { Range, parse } = require('./ranges')
const { renderReport } = require('./render/report')

/** @import { Report } from '../index' */
/** @import * as Matchers from '../jest' */

/** @param {Report} report */
function resultOf(report) {
  const expectation = report.ok ? 'Expected peer problems, but found none.' : 'Expected no peer problems.'
  return { pass: report.ok, message: () => `${expectation}\n\n${renderReport(report)}` }
}

/** @type {typeof Matchers.toHaveValidPeers} */
function toHaveValidPeers(dir, options) {
  // `checkProject` would take `undefined` for the working folder.
  return resultOf(checkProject(dir ?? /** @type {never} */ (null), options))
}

/** @type {typeof Matchers.toHavePeersSatisfiedBy} */
const toHavePeersSatisfiedBy = (pkg, installed, options) => resultOf(checkPeers(pkg, installed, options))

/** @type {typeof Matchers.toSatisfyRange} */
function toSatisfyRange(version, range, options) {
  const [compiled, parsed] = [new Range(range, options), parse(version, options, true)]
  const pass = compiled.test(version)
  const claim = `${parsed?.version} ${pass ? 'not ' : ''}to satisfy ${compiled.raw || '*'}`
  return { pass, message: () => printable(`Expected ${claim}, which is ${compiled.range || 'any version'}.`) }
}

module.exports = { toHaveValidPeers, toHavePeersSatisfiedBy, toSatisfyRange }

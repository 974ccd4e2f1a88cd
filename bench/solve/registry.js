'use strict'

const MAJORS = 10
const MINORS = 10

/**
 * A registry of `size` packages with 100 versions each, and requirements that reach them all.
 *
 * The packages form a binary tree, in which each major needs its children at no more than one major behind. Each package
 * also lags on one other, picked at random, and caps its major. A solver that starts from the newest versions meets the
 * caps late, and has to take back the choices of the capped package's ancestors.
 * @param {number} size
 */
function generateRegistry(size) {
  let state = size
  const random = (/** @type {number} */ below) => (state = (state * 48271) % 2147483647) % below

  /** @type {Record<string, Record<string, { dependencies: Record<string, string> }>>} */
  const packages = {}
  for (let index = 0; index < size; index++) {
    const children = [2 * index + 1, 2 * index + 2].filter((child) => child < size)
    const [capped, cap] = [(index + 1 + random(size - 1)) % size, 4 + random(MAJORS - 2)]
    const versions = (packages[`p${index}`] = /** @type {(typeof packages)[string]} */ ({}))
    for (let major = 1; major <= MAJORS; major++) {
      const ranges = [[`p${capped}`, `<${cap}.0.0`], ...children.map((child) => [`p${child}`, `>=${major - 1}.0.0`])]
      for (let minor = 0; minor < MINORS; minor++)
        versions[`${major}.${minor}.0`] = { dependencies: Object.fromEntries(ranges) }
    }
  }
  return { requirements: { p0: '>=1.0.0' }, packages }
}

module.exports = { generateRegistry }

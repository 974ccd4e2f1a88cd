'use strict'

const VERSIONS = 100
const DEPENDENCIES = 3
const [NARROWEST, WIDEST] = [10, 40]

/**
 * A registry with no structure for a solver to use: each of a package's 100 versions accepts its own random window of
 * the majors of three later packages. One random version of each package is made to fit the others, so there is an answer.
 * @param {number} size
 * @param {number} seed
 */
function generateWindows(size, seed) {
  let state = seed * 7919 + size
  const random = (/** @type {number} */ below) => (state = (state * 48271) % 2147483647) % below
  const planted = Array.from({ length: size }, () => 1 + random(VERSIONS))

  /**
   * @param {number} target
   * @param {boolean} holdsPlanted
   */
  function windowOn(target, holdsPlanted) {
    const width = NARROWEST + random(WIDEST - NARROWEST + 1)
    const low = holdsPlanted ? Math.max(1, planted[target] - random(width)) : 1 + random(VERSIONS - width + 1)
    return [`p${target}`, `>=${low}.0.0 <${low + width}.0.0`]
  }

  const packages = planted.map((fitting, index) => {
    const later = size - index - 1
    // The next package is always among them, so that the requirements reach every one.
    const others = Array.from({ length: later > 0 ? DEPENDENCIES - 1 : 0 }, () => index + 1 + random(later))
    const targets = later > 0 ? [...new Set([index + 1, ...others])] : []
    const versions = Array.from({ length: VERSIONS }, (_, at) => [
      `${at + 1}.0.0`,
      { dependencies: Object.fromEntries(targets.map((target) => windowOn(target, at + 1 === fitting))) },
    ])
    return [`p${index}`, Object.fromEntries(versions)]
  })
  return { requirements: { p0: '>=1.0.0' }, packages: Object.fromEntries(packages) }
}

module.exports = { generateWindows }

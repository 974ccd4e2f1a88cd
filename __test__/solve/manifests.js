'use strict'

const needs = (dependencies) => ({ dependencies })
const peers = (peerDependencies) => ({ peerDependencies })
const optionalPeers = (peerDependencies) => ({
  peerDependencies,
  peerDependenciesMeta: Object.fromEntries(Object.keys(peerDependencies).map((name) => [name, { optional: true }])),
})

/** `each('1.0.0 1.1.0', manifest)`, where the manifest may be a function of the version. */
const each = (versions, manifest = {}) =>
  Object.fromEntries(
    versions.split(' ').map((version) => [version, typeof manifest === 'function' ? manifest(version) : manifest]),
  )

/** One more pigeon than holes, which takes any resolution prover exponentially long to refute. */
function pigeonhole(holes) {
  const numbers = (count) => Array.from({ length: count }, (_, index) => index + 1)
  const versions = (count) =>
    numbers(count)
      .map((major) => `${major}.0.0`)
      .join(' ')
  const [requirements, packages] = [{}, {}]
  for (const hole of numbers(holes)) packages[`hole${hole}`] = each(versions(holes + 1))
  for (const pigeon of numbers(holes + 1)) {
    requirements[`pigeon${pigeon}`] = '*'
    packages[`pigeon${pigeon}`] = each(versions(holes), (version) =>
      needs({ [`hole${parseInt(version)}`]: `${pigeon}` }),
    )
  }
  return [requirements, packages]
}

module.exports = { each, needs, optionalPeers, peers, pigeonhole }

'use strict'

const { toHaveValidPeers, toHavePeersSatisfiedBy, toSatisfyRange } = require('./lib/matchers')

module.exports = { toHaveValidPeers, toHavePeersSatisfiedBy, toSatisfyRange }

// Where `expect` is no global, as in Vitest, the user passes these exports to `expect.extend`.
globalThis.expect?.extend?.(module.exports)

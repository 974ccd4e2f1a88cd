import { expect as jestExpect } from '@jest/globals'
import matchers from 'peer-resolve/jest'
import { expect as vitestExpect } from 'vitest'

/** @types/jest gives the global `expect` its matchers through this interface. */
declare const globalExpect: (actual: unknown) => jest.Matchers<void, unknown>

jestExpect.extend(matchers)
vitestExpect.extend(matchers)

jestExpect('.').not.toHaveValidPeers({ production: true })
jestExpect({}).toHavePeersSatisfiedBy([{ name: 'a', version: '1.0.0' }])
await jestExpect(Promise.resolve('1.0.0')).resolves.toSatisfyRange('^1')
vitestExpect('.').not.toHaveValidPeers()
globalExpect('1.0.0').toSatisfyRange('^1', { loose: true })

// @ts-expect-error -- no such option
jestExpect('.').toHaveValidPeers({ prod: true })
// @ts-expect-error -- a list of packages
vitestExpect({}).toHavePeersSatisfiedBy({ a: '1.0.0' })
// @ts-expect-error -- the range is needed
globalExpect('1.0.0').toSatisfyRange()

'use strict'

// Prints node-semver's `intersects` on generated ranges, for `src/range/tests.rs`.

const semver = require('semver')
const { generator } = require('./generate')

const { tidy, anyRange, pick } = generator(11)
// One alternative that meets would hide a mistake about another.
const alternative = () => tidy.range().split('||')[0]
const range = () => pick([alternative, alternative, alternative, tidy.range, tidy.version, anyRange])().toWellFormed()

const cases = Array.from({ length: 20_000 }, () => {
  const [a, b] = [range(), range()]
  return [a, b, [a, b].every((text) => semver.validRange(text)) && semver.intersects(a, b)]
})
console.log(JSON.stringify(cases))

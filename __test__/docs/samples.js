'use strict'

/** The JavaScript blocks of a Markdown text, each with the line that it starts on. */
function samplesOf(markdown) {
  return [...markdown.matchAll(/^( *)```(?:js|javascript|mjs|cjs)\r?\n(.*?)^\1```/gms)].map((match) => ({
    line: markdown.slice(0, match.index).split('\n').length,
    code: match[2],
  }))
}

/** Turns `expr // => value` and `const name = expr // => value` into assertions. */
function withAssertions(code) {
  return code.replace(/^\s*(\S.*?) \/\/ => (.*)$/gm, (_, statement, expected) => {
    const name = /^(?:const|let) (\w+) =/.exec(statement)?.[1]
    return `${name ? statement : ''};assertShown(${name ?? statement}, ${expected});`
  })
}

/** A sample as a program, and who runs it: a test runner if it is a test, or else Node. */
function programOf(sample) {
  const code = withAssertions(sample)
  if (/^\s*\/\/ =>/m.test(code)) throw new Error('a result must be on the line of its expression')
  if (/^import /m.test(code)) {
    const text = `import { deepStrictEqual as assertShown } from 'node:assert'\n${code}`
    return code.includes("from 'vitest'") ? { file: 'a.test.mjs', text, runner: 'vitest' } : { file: 'a.mjs', text }
  }
  const prelude = "const { deepStrictEqual: assertShown } = require('node:assert');"
  if (/^(test|it|describe)\(/m.test(code)) return { file: 'a.test.js', text: prelude + code, runner: 'jest30' }
  return { file: 'a.cjs', text: `${prelude}(async () => {${code}\n})()` }
}

module.exports = { samplesOf, programOf }

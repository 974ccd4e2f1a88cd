'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { ROOT } = require('../support/consumer')
const { run } = require('../support/managers')

const read = (file) => fs.readFileSync(path.join(ROOT, file), 'utf8')

test('right uses compile, and wrong ones do not', async () => {
  const tsc = path.join(ROOT, 'node_modules/typescript/bin/tsc')
  expect(await run([process.execPath, tsc, '--project', __dirname])).toMatchObject({ status: 0, stdout: '' })
})

test.each(['index.d.ts', 'jest.d.ts', 'lib/generated.d.ts'])('%s has no `any`', (file) => {
  expect(read(file).replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, '')).not.toMatch(/\bany\b/)
})

test.each([
  ['index.d.ts', 'peer-resolve'],
  ['jest.d.ts', 'peer-resolve/jest'],
])('%s declares what %s exports, and documents it', (file, entry) => {
  const declared = [...read(file).matchAll(/^export (?:function|class) (\w+)/gm)].map(([, name]) => name)
  expect(declared.sort()).toEqual(Object.keys(require(entry)).sort())
  expect(read(file).match(/(?<!\*\/\r?\n)^export \w+ \w+/gm)).toBeNull()
})

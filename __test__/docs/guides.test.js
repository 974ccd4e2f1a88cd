'use strict'

const fs = require('node:fs')
const path = require('node:path')
const { follow, guides, shows, stepsOf } = require('./guides')
const { readerOf } = require('./reader')
const { RECORDING, serveRecording } = require('./recording')

const records = fs.readFileSync(RECORDING, 'utf8').trimEnd().split('\n').map(JSON.parse)

let registry
beforeAll(async () => (registry = await serveRecording((name) => records.find((each) => each.name === name))))
afterAll(() => registry.stop())

test.each(guides())('$name can be followed from an empty folder, with real npm', async ({ text }) => {
  const results = await follow(text, readerOf(registry.url))
  expect(results.length).toBeGreaterThan(3)
  expect(results.filter(({ isAsShown }) => !isAsShown)).toEqual([])
})

test('what the README shows is what a guide shows', () => {
  const proven = guides().flatMap(({ text }) => stepsOf(text))
  const steps = stepsOf(fs.readFileSync(path.join(__dirname, '../../README.md'), 'utf8'))
  const isProven = ({ command, shown }) => proven.some((each) => each.command === command && shows(shown, each.shown))
  expect(steps.length).toBeGreaterThan(3)
  expect(steps.filter((step) => !isProven(step))).toEqual([])
})

test.each([
  ['a\n…\nd', 'a\nb\nc\nd', true],
  ['a\n…\nd', 'a\nb\nc', false],
  ['a.c', 'abc', false],
  ['a', 'a\nb', false],
])('%j shows %j: %j', (shown, printed, verdict) => expect(shows(shown, printed)).toBe(verdict))

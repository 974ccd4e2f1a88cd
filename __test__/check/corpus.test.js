'use strict'

const path = require('node:path')
const { checkProject } = require('../..')
const { CORPUS, hasCorpus } = require('../support/corpus')
const { readJson } = require('../support/files')
const { corpusKey, distinct, failure } = require('./helpers')

const entries = hasCorpus ? Object.entries(readJson(CORPUS, 'expected.json')) : [['no corpus', {}]]

;(hasCorpus ? test : test.skip).each(entries)('%s', (name, { problems, unmet, error }) => {
  const check = () => checkProject(path.join(CORPUS, name))
  if (error) return expect(failure(check)).toMatchObject({ code: error })

  const report = check()
  expect(report.source).toBe('lockfile')
  expect(report.packages).toBeGreaterThan(200)
  expect(report.warnings.length).toBeLessThanOrEqual(3)
  if (problems) expect(distinct(report.problems.map(corpusKey))).toEqual(distinct(problems))
  const owed = report.problems.flatMap(({ providers = [], peer, kind }) =>
    providers.map((by) => `${by} ${peer} ${kind}`),
  )
  if (unmet) expect(distinct(owed)).toEqual(distinct(unmet))
  for (const { path: chain, dependent, workspaces } of report.problems) {
    expect(chain.at(-1)).toBe([dependent.name, dependent.version].filter(Boolean).join('@'))
    expect(workspaces).not.toEqual([])
  }
})

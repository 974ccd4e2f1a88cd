'use strict'

const { why } = require('../..')
const { flatProject, optionalPeers, peers } = require('../check/helpers')
const { cli } = require('./run')

const AGREEING = { host: '18.2.0', wide: peers({ host: '>=16.8' }), soft: optionalPeers({ host: '^17 || ^18' }) }
const split = flatProject({ ...AGREEING, fresh: peers({ host: '^18 || ^19' }), stuck: peers({ host: '^16' }) })

test('the chart shows the one package that breaks the overlap', () => {
  expect(cli(split, ['why', 'host'])).toMatchObject({
    status: 0,
    stdout: `host is a peer of 4 packages. The project has 18.2.0.

               16.x 17.x 18.x* 19.x
✕ stuck 1.0.0  ████ ···· ····· ····  ^16  has 18.2.0
  fresh 1.0.0  ···· ···· █████ ████  ^18 || ^19
  soft 1.0.0   ···· ████ █████ ····  ^17 || ^18  (optional)
  wide 1.0.0   ▒▒▒▒ ████ █████ ████  >=16.8
  all of them  ···· ···· ····· ····  no overlap

█ all of the column  ▒ part of it  * in the project
No version of host suits them all; one would without stuck 1.0.0.
`,
  })
})

test('the overlap is a range', () => {
  expect(why('host', flatProject(AGREEING))).toMatchObject({
    versions: ['18.2.0'],
    overlap: '^17.0.0 || ^18.0.0',
    requesters: [
      { name: 'soft', range: '^17 || ^18', optional: true, found: '18.2.0', satisfied: true, outlier: false },
      { name: 'wide', coverage: ['some', 'all', 'all'], path: ['wide@1.0.0'], workspaces: ['.'] },
    ],
  })
})

test('JSON is the report of the API', () => {
  expect(JSON.parse(cli(split, ['why', 'host', '--json']).stdout)).toEqual(why('host', split))
})

test('Mermaid has an edge for each request, with markup escaped', () => {
  const dir = flatProject({
    host: '2.0.0',
    a: { name: 'a"]<b>', ...peers({ host: '<2' }) },
    b: optionalPeers({ host: '^2' }),
  })
  expect(cli(dir, ['why', 'host', '--format', 'mermaid']).stdout).toBe(`graph LR
  peer0(["host 2.0.0"])
  requester0["a#34;]#60;b#62; 1.0.0"]:::unmet -->|"#60;2"| peer0
  requester1["b 1.0.0"] -.->|"^2"| peer0
  classDef unmet stroke:#d73a49,stroke-width:2px
`)
})

test('a peer that is absent, unasked for, or asked for in a way that cannot be read', () => {
  const dir = flatProject({ host: '1.0.0', a: peers({ gone: '^1', host: '^^' }) })
  expect(why('gone', dir)).toMatchObject({ versions: [], requesters: [{ found: null, satisfied: false }] })
  expect(why('host', dir).requesters).toMatchObject([{ satisfied: null, coverage: ['unknown'] }])
  expect(cli(dir, ['why', 'host']).stdout).toContain('Every range that can be read takes host *.')
  expect(cli(dir, ['why', 'a']).stdout).toBe('No package has a as a peer. The project has 1.0.0.\n')
})

'use strict'

const { once } = require('node:events')
const fs = require('node:fs')
const http = require('node:http')
const path = require('node:path')
const { ROOT, RUNNERS, copyOfExamples } = require('../support/consumer')
const { tempDir, writeFiles } = require('../support/files')
const { run } = require('../support/managers')
const { programOf, samplesOf } = require('./samples')

const PAGES = ['README.md', 'CHANGELOG.md', 'CONTRIBUTING.md']
  .concat(fs.readdirSync(path.join(ROOT, 'docs'), { recursive: true }).map((name) => `docs/${name}`))
  .filter((page) => page.endsWith('.md'))
  .map((page) => ({ page, text: fs.readFileSync(path.join(ROOT, page), 'utf8') }))

const emptyRegistry = http.createServer((_, response) => response.writeHead(404).end())
beforeAll(() => once(emptyRegistry.listen(0, '127.0.0.1'), 'listening'))
afterAll(() => once(emptyRegistry.close(), 'close'))

/** Runs a sample in a fresh copy of the example project. */
function runSample(code) {
  const { file, text, runner } = programOf(code)
  const cwd = writeFiles({ [file]: text }, path.join(copyOfExamples(), 'dashboard'))
  const inherited = Object.entries(process.env).filter(([name]) => !/^npm_/i.test(name))
  const registry = `http://127.0.0.1:${emptyRegistry.address().port}/`
  const env = {
    ...Object.fromEntries(inherited),
    npm_config_registry: registry,
    pnpm_config_registry: registry,
    YARN_NPM_REGISTRY_SERVER: registry,
    npm_config_userconfig: path.join(cwd, '.npmrc'),
    XDG_CACHE_HOME: tempDir(),
  }
  return run(RUNNERS[runner] ?? [process.execPath, file], { cwd, env })
}

test.each(PAGES.flatMap(({ page, text }) => samplesOf(text).map(({ line, code }) => [page, line, code])))(
  'the sample at %s:%i runs as shown',
  async (_page, _line, code) => {
    const { status, stdout, stderr } = await runSample(code)
    expect(status === 0 ? 'ran' : stdout + stderr).toBe('ran')
  },
)

test.each(['1 + 1 // => 3', 'const sum = await 1 + 1 // => 3', "import 'node:os'\n[1] // => [2]"])(
  'a wrong result fails its sample: %j',
  async (code) => {
    expect(await runSample(code)).toMatchObject({ status: 1, stderr: expect.stringContaining('ERR_ASSERTION') })
  },
)

const anchorsOf = (text) =>
  [...text.matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w\- ]/g, '')
      .replaceAll(' ', '-'),
  )

test.each(PAGES)('the links of $page lead somewhere', ({ page, text }) => {
  const links = [...text.replace(/```.*?```/gs, '').matchAll(/\]\((?!\w+:)([^)#]*)(?:#([^)]*))?\)/g)]
  const broken = links.filter(([, file, anchor]) => {
    const target = path.join(ROOT, file ? path.join(path.dirname(page), file) : page)
    return !fs.existsSync(target) || (anchor && !anchorsOf(fs.readFileSync(target, 'utf8')).includes(anchor))
  })
  expect(broken.map(([link]) => link)).toEqual([])
})

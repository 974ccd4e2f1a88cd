'use strict'

const { spawn } = require('node:child_process')
const { once } = require('node:events')
const fs = require('node:fs')
const path = require('node:path')
const { applyPlan, planFix } = require('../..')
const { readJson, tempDir, writeFiles } = require('../support/files')
const { blocker, cli, edit, planOf, readText, snapshotOf, until } = require('./support')

const JOURNAL = '.peer-resolve-journal'
const MANIFEST = '{\r\n\t"name": "app",\r\n\t"dependencies": { "host": "^1.0.0" }\r\n}'
const EDITS = [edit('host', '^2.0.0', '2.0.0')]

function setUp(steps, { locked = true, ...fields } = {}) {
  const packages = { '': JSON.parse(MANIFEST), 'node_modules/host': { version: '1.0.0' } }
  const lockfile = locked && { 'package-lock.json': { lockfileVersion: 3, packages } }
  const root = writeFiles({ 'package.json': MANIFEST, 'src/index.js': '', ...lockfile })
  const state = tempDir()
  const options = {
    command: [process.execPath, require.resolve('./fake-manager')],
    env: { FAKE_STEPS: steps, FAKE_STATE: state },
  }
  return { root, state, options, before: snapshotOf(root), plan: planOf(root, { edits: EDITS, ...fields }) }
}

/** The ids of the hanging manager and of its child. */
async function hanging(state) {
  await until(() => fs.existsSync(path.join(state, 'hanging')))
  return readJson(state, 'hanging')
}

function hasEnded(pid) {
  try {
    process.kill(pid, 0)
    return process.platform === 'linux' && / Z /.test(readText(`/proc/${pid}/stat`))
  } catch {
    return true
  }
}

/** Applies the plan in a process of its own, up to where the manager hangs. */
async function startRun({ plan, options, state }, prelude = '') {
  const script = `${prelude}; require(process.argv[1]).applyPlan(...JSON.parse(process.argv[2]))`
  const args = ['-e', script, require.resolve('../..'), JSON.stringify([plan, options])]
  const child = spawn(process.execPath, args, { stdio: 'ignore' })
  const exit = once(child, 'exit')
  const managers = await hanging(state)
  return async (signal) => {
    child.kill(signal)
    const ending = await exit
    await until(() => managers.every(hasEnded))
    return ending
  }
}

test('our manifest is written last, and no name reaches the command line', async () => {
  const { root, state, plan, options, before } = setUp('ok ok', { before: '2025-01-31T00:00:00Z' })
  expect(await applyPlan(JSON.parse(JSON.stringify(plan)), options)).toMatchObject({ ok: true, source: 'lockfile' })
  expect(readText(root, 'package.json')).toBe(MANIFEST.replace('^1', '^2'))
  expect(Object.keys(snapshotOf(root))).toEqual(Object.keys(before))
  expect(readJson(state, 'call-1')).toEqual(
    expect.arrayContaining(['--ignore-scripts', '--before=2025-01-31T00:00:00.000Z']),
  )
  expect(readText(state, 'call-0')).not.toContain('host')
})

test('an empty plan changes no byte and runs nothing', async () => {
  const { root, state, plan, options, before } = setUp('fail', { edits: [] })
  expect(await applyPlan(plan, options)).toMatchObject({ ok: true, packages: 1 })
  expect([snapshotOf(root), snapshotOf(state)]).toEqual([before, {}])
})

describe('a refusal leaves the project alone', () => {
  const override = { overrides: { stuck: { host: '$host' } } }
  const edited = (fields) => ({ edits: [{ ...EDITS[0], ...fields }] })

  test.each([
    ['ERR_UNSUPPORTED', 'format 3', { formatVersion: 3 }],
    ['ERR_INVALID_ARG', 'formatVersion', { formatVersion: undefined }],
    ['ERR_INVALID_ARG', 'plan.edits must be an array', { edits: null }],
    ['ERR_INVALID_ARG', 'plan.manager', { manager: 'rm' }],
    ['ERR_INVALID_ARG', 'plan.root', { root: 'app' }],
    ['ERR_INVALID_ARG', 'plan.lockfile', { lockfile: '../package-lock.json' }],
    ['ERR_INVALID_ARG', 'plan.before', { before: '--force' }],
    ['ERR_INVALID_ARG', 'plan.edits[0].name', edited({ name: '../host' })],
    ['ERR_INVALID_ARG', 'plan.edits[0].version', edited({ version: 'latest' })],
    ['ERR_INVALID_ARG', 'plan.edits[0].section', edited({ section: 'scripts' })],
    ['ERR_INVALID_ARG', 'plan.edits[0].workspace', edited({ workspace: '..' })],
    ['ERR_INVALID_ARG', 'outside the project', { workspaces: ['.', '../other'] }],
    ['ERR_INVALID_ARG', 'where the range of host is', edited({ keys: ['scripts', 'host'] })],
    ['ERR_INVALID_ARG', 'plan.edits[0].to', edited({ to: 'file:../host' })],
    ['ERR_INVALID_ARG', 'plan.patches[0]', { patches: [{ name: 'host', path: 'x' }] }],
    ['ERR_STALE_PLAN', 'package.json', { fingerprint: {} }],
    ['ERR_BLOCKED', 'pass overrideBlockers', { blockers: [blocker('stuck', 'host', override)] }],
    ['ERR_BLOCKED', 'no override', { blockers: [blocker('stuck', 'host', null)] }, { overrideBlockers: true }],
    ['ERR_INVALID_ARG', 'unknown option force', {}, { force: true }],
    ['ERR_INVALID_ARG', 'options.command', {}, { command: 'npm' }],
    ['ERR_ABORTED', 'interrupted', {}, { signal: AbortSignal.abort() }],
  ])('%s: %s', async (code, words, fields, more = {}) => {
    const { root, state, plan, options, before } = setUp('ok ok')
    const applying = applyPlan({ ...plan, ...fields }, { ...options, ...more })
    await expect(applying).rejects.toMatchObject({ code, message: expect.stringContaining(words) })
    expect([snapshotOf(root), snapshotOf(state)]).toEqual([before, {}])
  })

  test.each(['package.json', 'package-lock.json', '.npmrc', 'yarn.lock'])('%s has changed', async (file) => {
    const { root, plan, options } = setUp('ok ok')
    fs.appendFileSync(path.join(root, file), '\n')
    const stale = { code: 'ERR_STALE_PLAN', message: expect.stringContaining(file) }
    await expect(applyPlan(plan, options)).rejects.toMatchObject(stale)
  })

  test('a workspace is a link that leads out of the project', async () => {
    const { root, options } = setUp('ok ok')
    fs.symlinkSync(writeFiles({ 'package.json': MANIFEST }), path.join(root, 'linked'), 'junction')
    const plan = planOf(root, { workspaces: ['.', 'linked'], ...edited({ workspace: 'linked' }) })
    await expect(applyPlan(plan, options)).rejects.toThrow('linked/package.json is outside the project')
  })
})

describe.each([
  ['with a lockfile', true],
  ['without one', false],
])('every file is put back, %s', (_, locked) => {
  test.each([
    ['fail', /exit code 7\. Nothing was changed\. It said:\nstep 0: fail\\u0008$/],
    ['ok fail', /exit code 7.*\nstep 1: fail/],
    ['ok crash', /SIGKILL|exit code/],
    ['ok stray', /host is 2\.1\.0 instead of 2\.0\.0.*\nstep 1: stray/],
    ['garble', /left a package-lock\.json that cannot be read/],
    ['ok garble', /left a package-lock\.json that cannot be read/],
  ])('when the manager does: %s', async (steps, message) => {
    const { root, plan, options, before } = setUp(steps, { locked })
    await expect(applyPlan(plan, options)).rejects.toMatchObject({
      code: 'ERR_APPLY',
      message: expect.stringMatching(message),
    })
    expect(snapshotOf(root)).toEqual(before)
  })

  test('when the manager is missing', async () => {
    const { root, plan, before } = setUp('', { locked })
    const failure = { code: 'ERR_APPLY', message: expect.stringContaining('cannot run npm: it is not installed') }
    await expect(applyPlan(plan, { env: { PATH: tempDir() } })).rejects.toMatchObject(failure)
    expect(snapshotOf(root)).toEqual(before)
  })

  test('when a hanging run is aborted, which until then keeps others out', async () => {
    const { root, state, plan, options, before } = setUp('ok hang', { locked })
    const controller = new AbortController()
    const outcome = applyPlan(plan, { ...options, signal: controller.signal }).catch((error) => error)
    const managers = await hanging(state)
    await expect(applyPlan(plan, options)).rejects.toMatchObject({ code: 'ERR_BUSY' })
    controller.abort()
    expect(await outcome).toMatchObject({ code: 'ERR_ABORTED', name: 'AbortError' })
    await until(() => managers.every(hasEnded))
    expect(snapshotOf(root)).toEqual(before)
  })
})

const describeOnPosix = process.platform === 'win32' ? describe.skip : describe

describeOnPosix('a signal', () => {
  test.each(['SIGINT', 'SIGTERM', 'SIGHUP'])('%s ends the process once the files are back', async (signal) => {
    const run = setUp('ok hang')
    const stop = await startRun(run)
    expect(await stop(signal)).toEqual([null, signal])
    expect(snapshotOf(run.root)).toEqual(run.before)
  })

  test('on which the host exits at once still has them put back', async () => {
    const run = setUp('hang')
    const stop = await startRun(run, "process.on('SIGINT', () => process.exit(9))")
    expect(await stop('SIGINT')).toEqual([9, null])
    expect(snapshotOf(run.root)).toEqual(run.before)
  })
})

describe('after a hard kill', () => {
  test.each([
    ['check', (dir) => cli(dir, [])],
    ['why', (dir) => cli(dir, ['why', 'host'])],
    ['planFix', (dir) => planFix(dir, { source: { host: { '1.0.0': {} } } })],
  ])('the manager ends, and %s restores the files', async (_, next) => {
    const run = setUp('ok hang')
    const stop = await startRun(run)
    await stop('SIGKILL')
    expect(snapshotOf(run.root)).toHaveProperty([JOURNAL])
    await next(path.join(run.root, 'src'))
    expect(snapshotOf(run.root)).toEqual(run.before)
  })

  test('an edit made since is kept in a copy, but a live run is left alone', async () => {
    const run = setUp('hang', { locked: false })
    const stop = await startRun(run)
    const during = snapshotOf(run.root)
    await cli(run.root, [])
    expect(snapshotOf(run.root)).toEqual(during)

    const { guard } = JSON.parse(readText(run.root, JOURNAL).split('\n')[1])
    await stop('SIGKILL')
    await until(() => hasEnded(guard.pid))
    writeFiles({ 'package.json': '{ "half": ' }, run.root)
    const { stderr } = await cli(run.root, [])
    expect(stderr).toMatch(/was cut short; restored package\.json.*kept in package\.json\.peer-resolve-backup/)
    expect(snapshotOf(run.root)).toEqual({ ...run.before, 'package.json.peer-resolve-backup': '{ "half": ' })
  })

  test('recovery waits for a guard that has yet to note the last write', async () => {
    const { root, before } = setUp('')
    const lastWrite = JSON.stringify(['package.json', require('../../lib/apply/files').hashOf(Buffer.from('{}'))])
    const slowGuard = `setTimeout(() => require('fs').appendFileSync('${JOURNAL}', process.argv[1] + '\\n'), 1000)`
    const { pid } = spawn(process.execPath, ['-e', slowGuard, lastWrite], { cwd: root })
    const host = require('node:os').hostname()
    const originals = [{ file: 'package.json', base64: Buffer.from(MANIFEST).toString('base64') }]
    const lines = [
      { formatVersion: 1, owner: { host, pid: 2 ** 30 }, originals },
      { guard: require('../../lib/apply/transaction/owner').ownerOf(pid) },
    ]
    writeFiles({ 'package.json': '{}', [JOURNAL]: lines.map((line) => `${JSON.stringify(line)}\n`).join('') }, root)
    await cli(root, [])
    expect(snapshotOf(root)).toEqual(before)
  })

  test.each(['../package.json', 'src/index.js'])('a journal that names %s is not obeyed', async (file) => {
    const outer = writeFiles({ 'package.json': {}, 'app/package.json': {}, 'app/src/index.js': '' })
    const header = { formatVersion: 1, owner: { host: '', pid: 0 }, originals: [{ file, base64: null }] }
    writeFiles({ [`app/${JOURNAL}`]: `${JSON.stringify(header)}\n` }, outer)
    const before = snapshotOf(outer)
    const result = await cli(path.join(outer, 'app'), [])
    expect(result).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('names files that a fix does not write'),
    })
    expect(snapshotOf(outer)).toEqual(before)
  })
})

describeOnPosix('credentials', () => {
  const MARKER = 'planted-marker-0123456789'
  const planted = (steps) => {
    const run = setUp(steps)
    const files = {
      '.npmrc': `//127.0.0.1:1/:_authToken=${MARKER}-a\n`,
      '.yarnrc.yml': `npmAuthToken: ${MARKER}-b\n`,
      'pnpm-workspace.yaml': `# ${MARKER}-c\n`,
      'package.json': { ...JSON.parse(MANIFEST), repository: `http://me:${MARKER}-d@127.0.0.1:1/x` },
    }
    writeFiles(files, run.root)
    return { ...run, before: snapshotOf(run.root), plan: planOf(run.root, { edits: EDITS }) }
  }

  test('are in no journal, which restores their files all the same', async () => {
    const run = planted('hang')
    await (
      await startRun(run)
    )('SIGKILL')
    const journal = readText(run.root, JOURNAL)
    const { originals, keyFile } = JSON.parse(journal.split('\n')[0])
    expect(journal + originals.map(({ base64 }) => Buffer.from(base64 ?? '', 'base64'))).not.toContain(MARKER)
    expect(fs.statSync(keyFile).mode & 0o777).toBe(0o600)
    await cli(run.root, [])
    expect([snapshotOf(run.root), fs.existsSync(keyFile)]).toEqual([run.before, false])
  })

  test.each(['0', '3'])('are in no error, when the manager prints them and exits with %s', async (status) => {
    const { plan } = planted('')
    const script = `console.log('${MARKER}-a http://me:${MARKER}-d@127.0.0.1:1/'); process.exit(${status})`
    const error = await applyPlan(plan, { command: [process.execPath, '-e', script, '--'], env: {} }).catch((e) => e)
    expect(error.message).toContain('*** http://***@')
    expect(require('node:util').inspect(error)).not.toContain(MARKER)
  })
})

test('a journal of the first format is still recovered', async () => {
  const { root, before } = setUp('')
  const originals = [{ file: 'package.json', base64: Buffer.from(MANIFEST).toString('base64') }]
  const header = { formatVersion: 1, owner: { host: require('node:os').hostname(), pid: 2 ** 30 }, originals }
  writeFiles({ [JOURNAL]: `${JSON.stringify(header)}\n` }, root)
  fs.rmSync(path.join(root, 'package.json'))
  await cli(root, [])
  expect(snapshotOf(root)).toEqual(before)
})

test('a journal above the project is not obeyed', async () => {
  const header = { formatVersion: 1, owner: { host: require('node:os').hostname(), pid: 2 ** 30 } }
  const journal = `${JSON.stringify({ ...header, originals: [{ file: 'package.json', base64: null }] })}\n`
  const outer = writeFiles({ 'package.json': {}, 'app/package.json': '{', [JOURNAL]: journal })
  const before = snapshotOf(outer)
  expect(await cli(path.join(outer, 'app'), [])).toMatchObject({ status: 2 })
  expect(snapshotOf(outer)).toEqual(before)
})

test('on Windows a program comes from the PATH alone', () => {
  const { findProgram } = require('../../lib/program')
  const [project, bin] = [writeFiles({ 'npm.cmd': '' }), writeFiles({ 'npm.cmd': '' })]
  // Between drives there is no relative path.
  const relative = path.relative('.', project).replace(/^\w:/, '..')
  expect(findProgram('npm', { Path: `${relative};${bin}` }, 'win32')).toBe(path.join(bin, 'npm.cmd'))
  expect(findProgram('npm', { Path: relative }, 'win32')).toBeUndefined()
})

'use strict'

const { once } = require('node:events')
const { stripVTControlCharacters } = require('node:util')
const spawn = require('cross-spawn')
const { codedError } = require('../../errors')
const { printable } = require('../../printable')
const { killTree } = require('./kill')
const { PATH_ONLY, findProgram } = require('../../program')

/** @typedef {{ command: readonly string[], env: NodeJS.ProcessEnv, redact: (text: string) => string }} Launch */

/** How much of the end of a manager's output is kept. */
const MAX_OUTPUT = 16_000
const NOT_FOUND = 'it is not installed, or not on the PATH'

/**
 * Whole lines only, since a part of a credential would not be recognised.
 * @param {string} text
 */
const tailOf = (text) => (text.length > MAX_OUTPUT ? text.slice(-MAX_OUTPUT).replace(/^.*\n?/, '') : text)

/** Runs a package manager, one command at a time, and never lets it outlive the run. */
class Runner {
  /** What the manager printed in its last command, safe for a terminal and without credentials. */
  output = ''
  #command
  #env
  #redact
  #signal
  /** @type {number | undefined} */
  #pid
  #guard

  /**
   * @param {Launch} launch
   * @param {AbortSignal} signal
   * @param {import('./guard').Charge & { descriptor: number }} charge with the journal's file descriptor
   */
  constructor({ command, env, redact }, signal, { descriptor, ...charge }) {
    this.#command = command
    this.#env = env
    this.#redact = redact
    this.#signal = signal
    this.#guard = spawn(process.execPath, [require.resolve('./guard')], {
      stdio: ['pipe', 'ignore', 'ignore', descriptor],
      env: { ...process.env, NODE_OPTIONS: '', ELECTRON_RUN_AS_NODE: '1' },
      detached: true,
      windowsHide: true,
    })
    // The run can do without its guard.
    this.#guard.on('error', () => {}).stdin?.on('error', () => {})
    this.#guard.stdin?.write(`${JSON.stringify(charge)}\n`)
    signal.addEventListener('abort', () => this.#kill())
  }

  get guardPid() {
    return this.#guard.pid
  }

  #kill() {
    if (this.#pid) killTree(this.#pid)
  }

  /** @param {number | undefined} pid */
  #watch(pid) {
    this.#pid = pid
    this.#guard.stdin?.write(`${pid ?? ''}\n`)
  }

  /**
   * @param {string[]} args
   * @param {string} cwd
   * @param {Record<string, string>} [env]
   * @returns {Promise<string>} its standard output
   */
  async run(args, cwd, env) {
    this.#signal.throwIfAborted()
    const [program, ...leading] = this.#command
    const file = findProgram(program, this.#env)
    if (!file) throw codedError('ERR_APPLY', `cannot run ${program}: ${NOT_FOUND}`)
    const child = spawn(file, [...leading, ...args], {
      cwd,
      env: { ...this.#env, ...PATH_ONLY, ...env },
      stdio: ['ignore', 'pipe', 'pipe'],
      detached: process.platform !== 'win32',
      windowsHide: true,
    })
    this.#watch(child.pid)
    let [stdout, both] = ['', '']
    child.stdout?.setEncoding('utf8').on('data', (text) => (stdout = (stdout + text).slice(-MAX_OUTPUT)))
    for (const stream of [child.stdout, child.stderr]) {
      stream?.setEncoding('utf8').on('data', (text) => (both = tailOf(both + text)))
    }
    const [status, signal] = await once(child, 'close')
      .catch((cause) => {
        const reason = cause.code === 'ENOENT' ? NOT_FOUND : cause.message
        // Its arguments may hold a credential, and Node prints an error's cause.
        delete cause.spawnargs
        throw codedError('ERR_APPLY', `cannot run ${program}: ${reason}`, cause)
      })
      .finally(() => this.#watch(undefined))
    this.#signal.throwIfAborted()
    this.output = this.#redact(stripVTControlCharacters(both)).trim().split(/\r?\n/).map(printable).join('\n')
    if (status === 0) return stdout
    const ending = signal ? `was ended by ${signal}` : `failed with exit code ${status}`
    throw this.failure(`\`${[...this.#command, ...args].join(' ')}\` ${ending}`)
  }

  /** @param {string} cause */
  failure(cause) {
    const said = this.output && ` It said:\n${this.output}`
    return codedError('ERR_APPLY', `${this.#redact(cause)}. Nothing was changed.${said}`)
  }

  stop() {
    this.#kill()
    this.#guard.kill()
  }
}

exports.Runner = Runner

'use strict'

const { parseArgs } = require('node:util')
const { align } = require('../render/text')
const { usageError } = require('./flags')
const { undoKilledFix } = require('./recovery')
const { fail, print } = require('./terminal')

/** @import { Command, Flag } from './flags' */

/**
 * Loaded on demand, so that `check` pays for nothing else.
 * @type {Record<string, () => Command>}
 */
const COMMANDS = {
  check: () => require('./check'),
  why: () => require('./why'),
  fix: () => require('./fix'),
  upgrade: () => require('./upgrade'),
  outdated: () => require('./outdated'),
  matrix: () => require('./matrix'),
  config: () => require('./config'),
}

/**
 * @param {string[]} formats
 * @returns {Record<string, Flag>}
 */
const commonFlags = (formats) => ({
  format: { value: 'FORMAT', help: formats.join(', ') },
  json: { help: 'the same as --format json' },
  cwd: { value: 'DIR', short: 'C', help: 'run as if started in this folder' },
  help: { short: 'h', help: 'show this help' },
  version: { short: 'v', help: 'show the version' },
})

/** @param {Record<string, Flag>} flags */
const parserOptions = (flags) =>
  Object.fromEntries(
    Object.entries(flags).map(([name, { value, short, multiple = false }]) => [
      name,
      { type: /** @type {'string' | 'boolean'} */ (value ? 'string' : 'boolean'), multiple, ...(short && { short }) },
    ]),
  )

/**
 * @param {string} name
 * @param {Record<string, Flag>} flags
 */
function helpText(name, flags) {
  /** @param {string[][]} rows */
  const table = (rows) => align(rows).map((row) => `  ${row.join('  ')}`)
  const commands = Object.values(COMMANDS).map((load) => [`peer-resolve ${load().usage}`, load().summary])
  const options = Object.entries(flags).map(([flag, { short, value = '', help }]) => [
    `${short ? `-${short},` : '   '} --${flag} ${value}`,
    help,
  ])
  const examples = COMMANDS[name]().examples.map(([args, effect]) => [`peer-resolve ${args}`, effect])
  const exitCodes = 'Exit codes: 0 fine, 1 problems or blockers, 2 could not do the job.'
  const sections = [
    ['Usage:', ...table(commands)],
    [`Options of ${name}:`, ...table(options)],
    ['Examples:', ...table(examples)],
    [exitCodes],
  ]
  return sections.map((lines) => lines.join('\n')).join('\n\n')
}

/**
 * Flags may come before the command's name, so the first pass must know which of them take a value.
 * @param {string[]} args
 */
function commandName(args) {
  const options = parserOptions({ ...COMMANDS.check().flags, ...commonFlags([]) })
  const [first] = parseArgs({ args, options, strict: false }).positionals
  if (first !== undefined && !Object.hasOwn(COMMANDS, first)) {
    throw usageError(`unknown command "${first}"; a folder goes after -C`)
  }
  return first ?? 'check'
}

/**
 * @param {string[]} args
 * @param {Record<string, Flag>} flags
 */
function parse(args, flags) {
  try {
    return parseArgs({ args, options: parserOptions(flags), allowPositionals: true })
  } catch (error) {
    throw usageError(/** @type {Error} */ (error).message.split(/\.\s/)[0])
  }
}

/** @param {string[]} args */
async function run(args) {
  const name = commandName(args)
  const command = COMMANDS[name]()
  const flags = { ...command.flags, ...commonFlags(command.formats) }
  const { values, positionals } = parse(args, flags)
  if (values.help || values.version) {
    print(values.help ? helpText(name, flags) : require('../../package.json').version)
    return 0
  }
  const format = values.json ? 'json' : String(values.format ?? command.formats[0])
  if (!command.formats.includes(format)) {
    throw usageError(`--format of ${name} is one of ${command.formats.join(', ')}, but got "${format}"`)
  }
  const dir = String(values.cwd ?? '.')
  // `check` has a cheaper way.
  if (name !== 'check') undoKilledFix(dir)
  return command.run({ dir, format, values, positionals: positionals.slice(1) })
}

/**
 * Sets the exit code and lets the process end by itself, so that no output is cut short.
 * @param {string[]} args
 */
async function main(args) {
  try {
    const status = await run(args)
    process.exitCode ??= status
  } catch (error) {
    fail(error, /(^| )(--json|--format[ =]json)( |$)/.test(args.join(' ')))
  }
}

module.exports = { main }

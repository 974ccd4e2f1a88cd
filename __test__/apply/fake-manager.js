'use strict'

// Stands in for npm. Each call takes the next word of FAKE_STEPS, and first damages the project as a manager might.

const { spawn } = require('node:child_process')
const fs = require('node:fs')
const path = require('node:path')

const { FAKE_STEPS, FAKE_STATE } = process.env
const call = fs.readdirSync(FAKE_STATE).filter((file) => file.startsWith('call')).length
const step = FAKE_STEPS.split(' ')[call]
fs.writeFileSync(path.join(FAKE_STATE, `call-${call}`), JSON.stringify(process.argv.slice(2)))

const manifest = JSON.parse(fs.readFileSync('package.json', 'utf8'))
const packages = { '': manifest, 'node_modules/host': { version: step === 'stray' ? '2.1.0' : '2.0.0' } }
fs.writeFileSync('package.json', JSON.stringify(manifest))
fs.writeFileSync('package-lock.json', step === 'garble' ? '{"packa' : JSON.stringify({ lockfileVersion: 3, packages }))
if (step !== 'ok') fs.writeFileSync('yarn.lock', '# made by the manager\n')
console.log(`\x1b[31mstep ${call}: ${step}\x1b[0m\x08`)

if (step === 'fail') process.exitCode = 7
if (step === 'crash') process.kill(process.pid, 'SIGKILL')
if (step === 'hang') {
  process.on('SIGTERM', () => {}).on('SIGINT', () => {})
  const helper = spawn(process.execPath, ['-e', 'setTimeout(() => {}, 60_000)'], { stdio: 'inherit' })
  fs.writeFileSync(path.join(FAKE_STATE, 'starting'), JSON.stringify([process.pid, helper.pid]))
  fs.renameSync(path.join(FAKE_STATE, 'starting'), path.join(FAKE_STATE, 'hanging'))
}

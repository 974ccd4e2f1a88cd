'use strict'

const { WORK, installFromDebian, run, succeeds } = require('./system')

/**
 * Runs cargo for another target: with rustup's standard library, or where that cannot be had, with one that Debian's
 * Rust builds from source.
 * @param {string} target
 * @param {string[]} args
 * @param {Record<string, string>} [env]
 */
function cargoFor(target, args, env) {
  const all = [...args, '--locked', '--target', target, '--target-dir', WORK]
  if (succeeds(['rustup', 'target', 'add', target], { stdio: 'ignore' })) return run(['cargo', ...all], { env })
  installFromDebian('rustc-web', 'cargo-web', 'rust-web-src')
  const debian = { RUSTC: '/usr/bin/rustc', RUSTC_BOOTSTRAP: '1' }
  run(['/usr/bin/cargo', ...all, '-Zbuild-std=std,panic_unwind'], { env: { ...debian, ...env } })
}

module.exports = { cargoFor }

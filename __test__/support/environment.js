'use strict'

const { TestEnvironment } = require('jest-environment-node')

const cannotLink = ([error]) => error?.syscall === 'symlink' && ['ENOTSUP', 'EPERM'].includes(error.code)

/** Counts a test as skipped where the system cannot make the link that it needs, as under Wine. */
module.exports = class extends TestEnvironment {
  handleTestEvent({ name, test }) {
    if (name !== 'test_done' || !test.errors.some((errors) => cannotLink([errors].flat()))) return
    Object.assign(test, { errors: [], status: 'skip' })
  }
}

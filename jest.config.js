'use strict'

module.exports = {
  roots: ['<rootDir>/__test__'],
  testMatch: ['**/*.test.js'],
  modulePathIgnorePatterns: [
    '<rootDir>/__test__/tools',
    '<rootDir>/__test__/check/fixtures',
    '<rootDir>/__test__/released/fixtures',
  ],
  globalSetup: '<rootDir>/__test__/support/install-tools.js',
  globalTeardown: '<rootDir>/__test__/support/tell-of-skips.js',
  transform: {},
  // Real package managers run in many tests.
  testTimeout: 180_000,
}

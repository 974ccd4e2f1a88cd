'use strict'

// The tests that need no download and no package manager but npm. They also run on other platforms.

const full = require('../jest.config')

const SUITES = [
  'ranges/*',
  'solve/*',
  'check/{arborist,cases,corpus,files,memory,project,recursive,settings,threads,warnings}',
  'plan/{addresses,choices,companions,matrix,obstacles,outdated,risk}',
  'apply/{editing,render,safety,paths}',
  'cli/{baseline,check,github,why}',
  'registry/{cache,faults}',
  'jest/matchers',
]

module.exports = {
  ...full,
  rootDir: '..',
  globalSetup: undefined,
  testEnvironment: '<rootDir>/__test__/support/environment.js',
  testMatch: SUITES.map((suite) => `**/__test__/${suite}.test.js`),
}

'use strict'

const suffix = process.platform === 'linux' ? '-gnu' : process.platform === 'win32' ? '-msvc' : ''

/** @type {typeof import('./addon')} */
const addon = require(`../peer-resolve.${process.platform}-${process.arch}${suffix}.node`)

module.exports = addon

'use strict'

// Keeps credentials out of what a write prints and records.

const { withoutSecrets } = require('../native')

/** @import { Settings } from '../registry/settings' */

/**
 * @param {Settings} settings
 * @returns {(text: string) => string}
 */
const redactorOf = (settings) => (text) => withoutSecrets(settings.redact(text))

module.exports = { redactorOf }

'use strict'

// Debian has musl but no C++ runtime for it, which Bun's musl build needs. This makes one from GCC's static libraries.

const { execFileSync } = require('node:child_process')
const fs = require('node:fs')
const path = require('node:path')
const { WORK, run } = require('./system')

const FOLDER = path.join(WORK, 'musl')

/** What those libraries expect of glibc. Without a real `_dl_find_object` nothing can unwind, so a panic aborts. */
const GLIBC_STAND_INS = `
  #include <stdlib.h>
  char __libc_single_threaded;
  int _dl_find_object(void) { return -1; }
  int __cxa_thread_atexit_impl(void) { return 0; }
  unsigned arc4random(void) { return random(); }
  void __strftime_l(void) { abort(); }
`

/** @param {string} name */
const ofGcc = (name) => execFileSync('g++', [`-print-file-name=${name}`], { encoding: 'utf8' }).trim()

/** The folder that holds the libraries. */
function muslLibraries() {
  const library = path.join(FOLDER, 'libstdc++.so.6')
  if (fs.existsSync(library)) return FOLDER
  fs.mkdirSync(FOLDER, { recursive: true })
  const archives = ['-Wl,--whole-archive', ofGcc('libstdc++.a'), '-Wl,--no-whole-archive', ofGcc('libgcc_eh.a')]
  run(['musl-gcc', '-shared', '-fPIC', '-o', library, '-xc', '-', '-xnone', ...archives], { input: GLIBC_STAND_INS })
  // Rust asks for this by name, and finds in it the unwinder to link.
  fs.writeFileSync(path.join(FOLDER, 'libgcc_s.so'), `INPUT(${ofGcc('libgcc_eh.a')})\n`)
  return FOLDER
}

module.exports = { muslLibraries }

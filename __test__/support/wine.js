'use strict'
// Node for Windows x64, run by Debian's `wine` and `wine64`.
const assert = require('node:assert/strict')
const fs = require('node:fs')
const path = require('node:path')
const { cached, capture, isInstalled } = require('../../scripts/support/shell')
const { fromConda, zigCc } = require('../../scripts/support/toolchains')

const WINDOWS_NODE = '22'

/** Rust's standard library imports this from bcryptprimitives.dll, which Windows 10 has and Wine 8 lacks. */
const PROCESS_PRNG = `
  #include <stddef.h>
  unsigned char SystemFunction036(void *buffer, unsigned long length);
  __declspec(dllexport) int ProcessPrng(void *buffer, size_t length) { return SystemFunction036(buffer, length); }`

/** Without Mono and Gecko, which Wine would offer to download. */
const settings = (WINEPREFIX) => ({ WINEPREFIX, WINEDEBUG: '-all', WINEDLLOVERRIDES: 'mscoree,mshtml=' })

function prefix() {
  return cached('wine-prefix', (cwd) => {
    capture('wine', ['winecfg', '-v', 'win10'], { env: settings(cwd) })
    fs.writeFileSync(path.join(cwd, 'prng.c'), PROCESS_PRNG)
    const library = 'drive_c/windows/system32/bcryptprimitives.dll'
    zigCc(['-target', 'x86_64-windows-gnu', '-shared', 'prng.c', '-ladvapi32', '-o', library], cwd)
  })
}

/** A script in `folder` that stands for `node`. Node fails with EBADF on a Unix pipe, so its output goes through files. */
function wineNode(folder) {
  assert.ok(isInstalled('wine'), 'Wine is not on the PATH. Run: apt-get install wine wine64')
  const node = fromConda(`node-${WINDOWS_NODE}-windows`, [`nodejs=${WINDOWS_NODE}`], { platform: 'win-64' })
  const program = path.join(folder, 'node')
  const variables = Object.entries(settings(prefix())).map(([name, value]) => `${name}='${value}'`)
  const script = `#!/bin/sh
    ${variables.join(' ')} wine '${node}/node.exe' "$@" </dev/null >"$0.out" 2>"$0.err"
    status=$?
    cat "$0.out"
    cat "$0.err" >&2
    exit $status`
  fs.writeFileSync(program, script, { mode: 0o755 })
  return { program }
}

module.exports = { wineNode }

#!/usr/bin/env node
// Starts the bundle of main.ts from the bytecode that the build saved, so that a short run compiles next to nothing.
// Node 20 has no compile cache of its own. A V8 other than the build's ignores the saved code and reads the source.

import fs = require('node:fs');
import path = require('node:path');
import vm = require('node:vm');

const filename = path.join(__dirname, 'main.cjs');
const cacheFile = `${filename}.cache`;
const script = new vm.Script(`(function (require, __filename) {${fs.readFileSync(filename, 'utf8')}\n})`, {
  filename,
  cachedData: fs.existsSync(cacheFile) ? fs.readFileSync(cacheFile) : undefined,
});

if (process.env.MX645_SAVE_BYTECODE) process.on('exit', () => fs.writeFileSync(cacheFile, script.createCachedData()));
script.runInThisContext()(require, filename);

#!/usr/bin/env node
// Starts the bundle of main.ts from the bytecode that the build saved, so that a short run compiles next to nothing.
// Node 20 has no compile cache of its own. A V8 other than the build's ignores the saved code and reads the source.

import fs = require('node:fs');
import path = require('node:path');
import vm = require('node:vm');

/** Saved code takes time to load whether it is used or not, so each filter has its own. */
const cacheName = ['rx', 'pattern'].find((filter) => filter === process.argv[2]) ?? 'any';
const loaded = new Map<string, unknown>();

function loadScript(name: string): unknown {
  const filename = path.join(__dirname, name);
  const cacheFile = `${filename}.${cacheName}.cache`;
  const script = new vm.Script(fs.readFileSync(filename, 'utf8'), {
    filename,
    cachedData: fs.existsSync(cacheFile) ? fs.readFileSync(cacheFile) : undefined,
  });
  if (process.env.MX645_SAVE_BYTECODE) process.on('exit', () => fs.writeFileSync(cacheFile, script.createCachedData()));

  const scriptModule = { exports: {} };
  script.runInThisContext()(requireScript, scriptModule, filename);
  return scriptModule.exports;
}

function requireScript(name: string): unknown {
  if (!name.startsWith('./')) return require(name);
  if (!loaded.has(name)) loaded.set(name, loadScript(name));
  return loaded.get(name);
}

loadScript('./main.cjs');

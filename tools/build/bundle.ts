// Bundles the host code into dist/.

import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { type BuildOptions, build, type Plugin } from 'esbuild';
import { runtimeModule } from '../../emulator/jit/runtime-module.js';
import manifest from '../../package.json' with { type: 'json' };

/** The ES modules: output name in dist/, and its source. They share their code through chunks. */
const ENTRY_POINTS: Record<string, string> = {
  index: 'tools/session/index.ts',
  debug: 'tools/debug/index.ts',
  'console-worker': 'tools/cli/console-worker.ts',
  'tape-worker': 'tools/tape/worker.ts',
};

/** It has a little of each kind of atom and expression. */
const WARM_UP_PATTERN = `(to(',') after('og'):out or word:w span any('ab') or rem)* rpos(0) if(w='a' | n<2*length(w))
  output(left(translate(word(w,1)),n:=words(w)) right(pos(w,input()),3) substr(strip(w),2) (('k' w):=value('k' w)+1))`;

/** What these calls compile is saved as bytecode for every later start. */
const WARM_UP_CALLS = [
  ['run', '--stats', 'string hi'],
  ['run', '--jit-threshold', '20', 'string hi'],
  ['run', '--trace', '.cache/warm-up.trace', 'string hi'],
  ['rx', 'change', '\\{\\[ab\\]\\*\\}1c\\|dog', '\\1'],
  ['rx', 'include', '\\d\\d\\* in'],
  ['pattern', WARM_UP_PATTERN],
  ['pl1', '-I', 'os/include', '-o', '.cache/warm-up', 'programs/pipe/pipe_.pl1'],
];

/** Enough that the assists specialise their matchers. */
const WARM_UP_INPUT = 'abc,dog\nand a longer line, with 645 in it\n'.repeat(20_000);

/** The launcher calls this function. */
const SCRIPT_OPENING = `(function (require, module, __filename) { 'use strict';
const bundleUrl = require('node:url').pathToFileURL(__filename).href;`;

/** The translators are a third of the code, and even code that is never run takes time to load. */
const TRANSLATORS_APART: Plugin = {
  name: 'translators apart',
  setup({ onResolve }) {
    onResolve({ filter: /\/translate\.js$/ }, ({ path, resolveDir }) =>
      resolve(resolveDir, path) === resolve('tools/host/translate.js')
        ? { path: './translators.cjs', external: true }
        : undefined,
    );
  },
};

/** The JIT's fixed WebAssembly is written now, and not at each start. */
const RUNTIME_AS_BYTES: Plugin = {
  name: 'runtime as bytes',
  setup({ onLoad }) {
    const encoded = Buffer.from(runtimeModule()).toString('base64');
    onLoad({ filter: /runtime-module\.ts$/ }, () => ({
      contents: `export const runtimeModule = () => Buffer.from('${encoded}', 'base64');`,
    }));
  },
};

const SHARED: BuildOptions = {
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  // A bundle turns each constant into a variable, which V8 must load and check at every use. This puts them in line.
  minifySyntax: true,
  external: Object.keys(manifest.dependencies),
  plugins: [RUNTIME_AS_BYTES],
  logLevel: 'warning',
};

export async function bundle(): Promise<void> {
  const stale = existsSync('dist') ? readdirSync('dist').filter((name) => /\.(c?js|cache)$/.test(name)) : [];
  for (const name of stale) rmSync(`dist/${name}`);
  await build({ ...SHARED, entryPoints: ENTRY_POINTS, format: 'esm', splitting: true });
  copyFileSync('tools/session/api.ts', 'dist/index.d.ts');
  copyFileSync('tools/debug/api.ts', 'dist/debug.d.ts');

  // The command is CommonJS, which Node starts sooner than modules and whose bytecode can be saved.
  const script: BuildOptions = { ...SHARED, format: 'cjs', outExtension: { '.js': '.cjs' } };
  await build({ ...script, entryPoints: { mx645: 'tools/cli/launcher.cts' } });
  await build({
    ...script,
    entryPoints: { main: 'tools/cli/main.ts', translators: 'tools/host/translate.ts' },
    plugins: [RUNTIME_AS_BYTES, TRANSLATORS_APART],
    minifyWhitespace: true,
    lineLimit: 400,
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: SCRIPT_OPENING },
    footer: { js: '})' },
  });
  chmodSync('dist/mx645.cjs', 0o755);
}

/** Needs the system image. A call that fails only leaves less code saved. */
export function saveBytecode(): void {
  const env = { ...process.env, MX645_SAVE_BYTECODE: '1' };
  for (const words of WARM_UP_CALLS) {
    spawnSync(process.execPath, ['dist/mx645.cjs', ...words], {
      env,
      input: WARM_UP_INPUT,
      stdio: ['pipe', 'ignore', 'ignore'],
      timeout: 60_000,
    });
  }
}

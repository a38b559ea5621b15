// Bundles the host code into dist/.

import { spawnSync } from 'node:child_process';
import { chmodSync, copyFileSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { type BuildOptions, build } from 'esbuild';
import manifest from '../../package.json' with { type: 'json' };

/** The ES modules: output name in dist/, and its source. They share their code through chunks. */
const ENTRY_POINTS: Record<string, string> = {
  index: 'tools/session/index.ts',
  debug: 'tools/debug/index.ts',
  'console-worker': 'tools/cli/console-worker.ts',
  'tape-worker': 'tools/tape/worker.ts',
};

/** What these calls compile is saved as bytecode for every later start. */
const WARM_UP_CALLS = [
  ['run', '--stats', 'string hi'],
  ['rx', 'change', '\\{\\[ab\\]\\*\\}1c\\|dog', '\\1'],
  ['pattern', "break(','):out"],
];

const SHARED: BuildOptions = {
  outdir: 'dist',
  bundle: true,
  platform: 'node',
  target: 'node20',
  // A bundle turns each constant into a variable, which V8 must load and check at every use. This puts them in line.
  minifySyntax: true,
  external: Object.keys(manifest.dependencies),
  logLevel: 'warning',
};

export async function bundle(): Promise<void> {
  const stale = existsSync('dist') ? readdirSync('dist').filter((name) => /\.(c?js|cache)$/.test(name)) : [];
  for (const name of stale) rmSync(`dist/${name}`);
  await build({ ...SHARED, entryPoints: ENTRY_POINTS, format: 'esm', splitting: true });
  copyFileSync('tools/session/api.ts', 'dist/index.d.ts');
  copyFileSync('tools/debug/api.ts', 'dist/debug.d.ts');

  // The command is one CommonJS script, which Node starts sooner than modules and whose bytecode can be saved.
  const script: BuildOptions = { ...SHARED, format: 'cjs', outExtension: { '.js': '.cjs' } };
  await build({ ...script, entryPoints: { mx645: 'tools/cli/launcher.cts' } });
  await build({
    ...script,
    entryPoints: { main: 'tools/cli/main.ts' },
    supported: { 'dynamic-import': false },
    define: { 'import.meta.url': 'bundleUrl' },
    banner: { js: `'use strict'; const bundleUrl = require('node:url').pathToFileURL(__filename).href;` },
  });
  chmodSync('dist/mx645.cjs', 0o755);
}

/** Needs the system image. A call that fails only leaves less code saved. */
export function saveBytecode(): void {
  const env = { ...process.env, MX645_SAVE_BYTECODE: '1' };
  for (const words of WARM_UP_CALLS) {
    spawnSync(process.execPath, ['dist/mx645.cjs', ...words], { env, input: 'abc,dog\n', timeout: 10_000 });
  }
}

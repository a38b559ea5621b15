import { chmodSync, existsSync, readdirSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

/** Output name in dist/, and its source. */
const ENTRY_POINTS: Record<string, string> = {
  mx645: 'tools/cli/main.ts',
};

/** Bundles the host code. What is imported lazily goes into chunks of its own, which keeps start-up short. */
export async function bundle(): Promise<void> {
  const stale = existsSync('dist') ? readdirSync('dist').filter((name) => name.endsWith('.js')) : [];
  for (const name of stale) rmSync(`dist/${name}`);
  await build({
    entryPoints: ENTRY_POINTS,
    outdir: 'dist',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20',
    packages: 'external',
    logLevel: 'warning',
  });
  chmodSync('dist/mx645.js', 0o755);
}

/** Bundles the program into dist/, so that it starts without reading thousands of modules. */
import { chmodSync } from 'node:fs';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import { build } from 'vite';
import { executeTool, inRoot, ROOT } from './steps.js';

const COMMON = /** @type {const} */ ({ root: ROOT, configFile: false, logLevel: 'warn' });

/**
 * @param {Record<string, string>} input
 * @param {'es' | 'cjs'} format
 */
async function bundleForNode(input, format) {
  const name = format === 'es' ? '[name].js' : '[name].cjs';
  await build({
    ...COMMON,
    ssr: { noExternal: true, external: ['electron', 'better-sqlite3', 'h5wasm'] },
    define: { 'process.env.NODE_ENV': '"production"' },
    build: {
      ssr: true,
      target: 'node20',
      emptyOutDir: format === 'es',
      rolldownOptions: {
        input,
        checks: { pluginTimings: false },
        output: { format, entryFileNames: name, chunkFileNames: 'part-[name].js' },
      },
    },
  });
}

export async function bundle() {
  await bundleForNode(
    {
      cli: 'src-main/cli/main.ts',
      engine: 'src-main/runner/engine.ts',
      pictures: 'src-main/runner/picture.ts',
      index: 'src-main/index.ts',
      desktop: 'src-main/desktop/main.ts',
    },
    'es',
  );
  // A sandboxed preload script must be one CommonJS file.
  await bundleForNode({ preload: 'src-main/desktop/preload.ts' }, 'cjs');
  await build({
    ...COMMON,
    root: inRoot('src-renderer'),
    base: './',
    plugins: [svelte({ configFile: inRoot('svelte.config.js') })],
    build: {
      outDir: inRoot('dist', 'renderer'),
      emptyOutDir: true,
      target: 'chrome130',
      chunkSizeWarningLimit: 2000,
      rolldownOptions: { checks: { pluginTimings: false } },
    },
  });
  executeTool('typescript/bin/tsc', ['--project', 'tsconfig.library.json']);
  chmodSync(inRoot('dist', 'cli.js'), 0o755);
}

/** Bundles the program into dist/, so that it starts without reading thousands of modules. */
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import { build } from 'vite';
import { crateNotices, licencePage, packageNotice } from './licences.js';
import { buildManual } from './manual.js';
import { executeTool, inRoot, ROOT } from './steps.js';

const COMMON = /** @type {const} */ ({ root: ROOT, configFile: false, logLevel: 'warn' });

/** They load files of their own, and so cannot be bundled. */
const UNBUNDLED = ['better-sqlite3', 'h5wasm'];
const BUNDLED_LICENCES = { fileName: 'bundled.json' };

/**
 * @param {Record<string, string>} input
 * @param {'es' | 'cjs'} format
 */
async function bundleForNode(input, format) {
  const name = format === 'es' ? '[name].js' : '[name].cjs';
  await build({
    ...COMMON,
    ssr: { noExternal: true, external: ['electron', ...UNBUNDLED] },
    define: { 'process.env.NODE_ENV': '"production"' },
    build: {
      ssr: true,
      target: 'node20',
      emptyOutDir: format === 'es',
      license: format === 'es' && BUNDLED_LICENCES,
      rolldownOptions: {
        input,
        checks: { pluginTimings: false },
        output: { format, entryFileNames: name, chunkFileNames: 'part-[name].js' },
      },
    },
  });
}

function collectLicences() {
  const bundled = ['.', 'renderer'].flatMap((folder) => {
    const path = inRoot('dist', folder, BUNDLED_LICENCES.fileName);
    const notices = JSON.parse(readFileSync(path, 'utf8'));
    rmSync(path);
    return notices;
  });
  return licencePage([...bundled, ...UNBUNDLED.map(packageNotice), ...crateNotices()]);
}

export async function bundle() {
  await bundleForNode(
    {
      cli: 'src-main/cli/main.ts',
      engine: 'src-main/runner/engine.ts',
      'slurm-task': 'src-main/runner/slurm/task.ts',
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
      license: BUNDLED_LICENCES,
      chunkSizeWarningLimit: 2000,
      rolldownOptions: { checks: { pluginTimings: false } },
    },
  });
  const licences = collectLicences();
  writeFileSync(inRoot('dist', 'LICENCES.md'), licences);
  buildManual(licences);
  executeTool('typescript/bin/tsc', ['--project', 'tsconfig.library.json']);
  chmodSync(inRoot('dist', 'cli.js'), 0o755);
}

/** Installs and builds whatever is missing or stale. */
import {
  copyFileSync,
  cpSync,
  existsSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { execute, executeNpm, executeTool, fail, inRoot, isInstalled, whenStale } from './steps.js';

/** The binaries that better-sqlite3 ships need this level of Node-API. */
const SHIPPED_NODE_API = 10;

export async function installDependencies() {
  const [major, minor] = process.versions.node.split('.').map(Number);
  if (major < 20 || (major === 20 && minor < 19))
    fail('Resolvent needs Node 20.19 or later: install it from https://nodejs.org.');
  const step = {
    name: 'dependencies',
    doing: 'Installing the locked dependencies',
    sources: ['package-lock.json'],
    output: 'node_modules/.package-lock.json',
  };
  await whenStale(step, () => {
    executeNpm(['ci', '--ignore-scripts', '--include=dev', '--loglevel=error']);
  });
}

/** @param {string[]} args */
export function executeCargo(...args) {
  if (!isInstalled('cargo'))
    fail(
      'Resolvent needs Rust 1.89 or later to build its kernels: install it from https://rustup.rs.',
    );
  const remedy =
    'Rust needs a C compiler beside it: build-essential, the Xcode tools or the Visual Studio Build Tools.';
  execute('cargo', args, {
    cwd: inRoot('native'),
    env: { ...process.env, CARGO_TARGET_DIR: inRoot('native', 'target') },
    remedy,
  });
}

/**
 * Overwriting a library in place would crash a process that has it loaded.
 * @param {string} from
 * @param {string} to
 */
function replaceLibrary(from, to) {
  copyFileSync(from, `${to}.new`);
  renameSync(`${to}.new`, to);
}

async function buildKernels() {
  const sources = ['native/src', 'native/build.rs', 'native/Cargo.toml', 'native/Cargo.lock'];
  const step = {
    name: 'kernels',
    doing: 'Building the Rust kernels (a few minutes the first time)',
    sources,
    output: 'build/kernels.node',
  };
  await whenStale(step, () => {
    executeCargo('build', '--release', '--locked');
    const library =
      process.platform === 'win32'
        ? 'resolvent_native.dll'
        : `libresolvent_native.${process.platform === 'darwin' ? 'dylib' : 'so'}`;
    replaceLibrary(inRoot('native', 'target', 'release', library), inRoot(step.output));
  });
}

/** Builds a copy of better-sqlite3 that also loads where Node-API 10 is still experimental. */
export async function buildSqliteForOlderNode() {
  const step = {
    name: 'sqlite',
    doing: 'Building SQLite for a runtime older than Node 22 (about two minutes)',
    sources: ['node_modules/better-sqlite3/package.json'],
    output: 'build/sqlite.node',
  };
  await whenStale(step, () => {
    const folder = inRoot('build', 'sqlite');
    rmSync(folder, { recursive: true, force: true });
    cpSync(inRoot('node_modules', 'better-sqlite3'), folder, { recursive: true });
    const recipe = join(folder, 'binding.gyp');
    // At the experimental level, finalizers run inside the garbage collector. NAPI_EXPERIMENTAL
    // makes node-addon-api postpone its clean-up, which would otherwise abort Electron 33.
    const defines = "'NAPI_VERSION=2147483647', 'NAPI_EXPERIMENTAL'";
    writeFileSync(recipe, readFileSync(recipe, 'utf8').replace("'NAPI_VERSION=10'", defines));
    const prefix = dirname(dirname(process.execPath));
    const headers = existsSync(join(prefix, 'include', 'node', 'node_api.h'))
      ? [`--nodedir=${prefix}`]
      : [];
    executeTool(
      'node-gyp/bin/node-gyp.js',
      ['rebuild', '--release', '--force_build=1', '--jobs=max', '--loglevel=error', ...headers],
      {
        cwd: folder,
        env: { ...process.env, CXXFLAGS: '-w' },
        stdio: ['ignore', 'ignore', 2],
        remedy:
          'This build needs Python, make and a C++ compiler; with Node 22.14 or later it is not needed.',
      },
    );
    replaceLibrary(join(folder, 'build', 'Release', 'better_sqlite3.node'), inRoot(step.output));
    rmSync(folder, { recursive: true });
  });
}

async function buildBundles() {
  const sources = [
    'src-main',
    'src-renderer',
    'resources',
    'docs',
    'README.md',
    'scripts',
    'native/Cargo.lock',
    'tsconfig.library.json',
    'package.json',
    'package-lock.json',
  ];
  await whenStale(
    { name: 'bundles', doing: 'Building the program', sources, output: 'dist/cli.js' },
    async () => {
      await (await import('./bundle.js')).bundle();
    },
  );
}

export async function prepare() {
  await installDependencies();
  await buildKernels();
  if (Number(process.versions.napi) < SHIPPED_NODE_API) await buildSqliteForOlderNode();
  await buildBundles();
}

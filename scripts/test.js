/** The kernels in Rust, the engine and the command line, the real window, and on request the delivery. */
import { findElectron, hasDisplay } from './electron.js';
import { executeCargo, prepare } from './prepare.js';
import { pythonWith } from './python.js';
import { execute, executeTool, fail, inRoot, isInstalled, say } from './steps.js';

/** @param {string} project */
async function playwright(project) {
  if (!hasDisplay() && !isInstalled('xvfb-run')) {
    const reason =
      'there is no display. Install the package "xvfb" to test the window without one.';
    if (process.env.CI) fail(`The window cannot be tested: ${reason}`);
    say(`Skipped the tests of the window: ${reason}`);
    return;
  }
  const env = { ...process.env, RESOLVENT_ELECTRON: JSON.stringify(await findElectron()) };
  const args = [
    inRoot('node_modules', '@playwright', 'test', 'cli.js'),
    'test',
    `--project=${project}`,
  ];
  if (hasDisplay()) execute(process.execPath, args, { env, stdio: 'inherit' });
  else
    execute(
      'xvfb-run',
      ['--auto-servernum', '--server-args=-screen 0 1600x1000x24', process.execPath, ...args],
      { env, stdio: 'inherit' },
    );
}

/** @type {Record<string, () => void | Promise<void>>} */
const SUITES = {
  kernels() {
    executeCargo('test', '--release', '--locked');
  },
  async engine() {
    const hasPython = Boolean(process.env.CI) || ['python3', 'python'].some(isInstalled);
    if (!hasPython) say('Skipped the exchange of files with SciPy: there is no Python.');
    const RESOLVENT_PYTHON = hasPython
      ? await pythonWith('tests', 'test/requirements.txt')
      : undefined;
    executeTool('vitest/vitest.mjs', ['run', '--exclude=test/delivery/**'], {
      stdio: 'inherit',
      env: { ...process.env, RESOLVENT_PYTHON },
    });
  },
  window: () => playwright('window'),
  /** It builds the program anew from a git URL, which is too slow for every change. */
  async delivery() {
    await playwright('delivery');
    executeTool('vitest/vitest.mjs', ['run', 'test/delivery'], { stdio: 'inherit' });
  },
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : ['kernels', 'engine', 'window'];
if (!chosen.every((name) => Object.hasOwn(SUITES, name)))
  fail(`The suites are: ${Object.keys(SUITES).join(', ')}.`);
await prepare();
for (const name of chosen) await SUITES[name]();

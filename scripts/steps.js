/** What the build steps share. They run before anything is installed, so they use only Node. */
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = dirname(dirname(fileURLToPath(import.meta.url)));

/** @param {string[]} parts */
export function inRoot(...parts) {
  return join(ROOT, ...parts);
}

/**
 * Standard output stays free for what the user asked for, such as JSON.
 * @param {string} message
 */
export function say(message) {
  process.stderr.write(`${message}\n`);
}

/**
 * @param {string} message
 * @returns {never}
 */
export function fail(message) {
  say(message);
  process.exit(1);
}

/** @param {string} command */
export function isInstalled(command) {
  return spawnSync(command, ['--version'], { stdio: 'ignore' }).error === undefined;
}

/** @typedef {import('node:child_process').SpawnSyncOptions} Options */

/**
 * Runs a program, and ends this script if it fails.
 * @param {string} command
 * @param {string[]} args
 * @param {Options & { remedy?: string }} [options]
 */
export function execute(command, args, { remedy = '', ...options } = {}) {
  const { status } = spawnSync(command, args, { cwd: ROOT, stdio: ['ignore', 2, 2], ...options });
  if (status !== 0) fail(`Failed: ${[command, ...args].join(' ')}\n${remedy}`.trim());
}

/**
 * Runs a script of an installed package. Windows cannot start npm's own shims without a shell.
 * @param {string} script
 * @param {string[]} args
 * @param {Options & { remedy?: string }} [options]
 */
export function executeTool(script, args, options) {
  execute(process.execPath, [inRoot('node_modules', script), ...args], options);
}

/**
 * @param {string[]} args
 * @param {Options} [options]
 */
export function executeNpm(args, options) {
  const npm = process.env.npm_execpath;
  const remedy = 'Check the connection to the npm registry.';
  if (npm?.endsWith('npm-cli.js'))
    execute(process.execPath, [npm, ...args], { remedy, ...options });
  else execute('npm', args, { remedy, shell: process.platform === 'win32', ...options });
}

/**
 * @param {string} path
 * @returns {string[]}
 */
function filesUnder(path) {
  if (!statSync(inRoot(path)).isDirectory()) return [path];
  return readdirSync(inRoot(path))
    .sort()
    .flatMap((name) => filesUnder(join(path, name)));
}

/**
 * Does `work` unless `output` exists and was made from the same `sources`.
 * @param {{ name: string, doing: string, sources: string[], output: string }} step
 * @param {() => void | Promise<void>} work
 */
export async function whenStale({ name, doing, sources, output }, work) {
  const hash = createHash('sha256').update(`${process.platform} ${process.arch}`);
  for (const file of sources.flatMap(filesUnder))
    hash.update(file).update(readFileSync(inRoot(file)));
  const [stamp, digest] = [inRoot('build', 'stamps', name), hash.digest('hex')];
  if (existsSync(inRoot(output)) && existsSync(stamp) && readFileSync(stamp, 'utf8') === digest)
    return;
  say(`${doing}…`);
  mkdirSync(dirname(stamp), { recursive: true });
  writeFileSync(stamp, '');
  await work();
  writeFileSync(stamp, digest);
}

/** The licences of all that a build contains: bundled packages, those beside them, and crates. */
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { inRoot } from './steps.js';

/** @typedef {{ name: string, version: string, identifier?: string, text?: string }} Notice */

const LICENCE_FILE = /(^|[\\/])(licen[cs]e|copying|notice)[^\\/]*$/i;

/**
 * Libraries in C that a package builds in have their licences further down.
 * @param {string} folder
 */
function textsIn(folder) {
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && LICENCE_FILE.test(entry.name))
    .map((entry) => join(entry.parentPath, entry.name));
  return [...new Set(paths.sort().map((path) => readFileSync(path, 'utf8').trim()))].join('\n\n');
}

/**
 * @param {string} name
 * @returns {Notice}
 */
export function packageNotice(name) {
  const folder = inRoot('node_modules', name);
  const { version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return { name, version, identifier: license, text: textsIn(folder) };
}

/** @returns {Notice[]} */
export function crateNotices() {
  const options = /** @type {const} */ ({
    cwd: inRoot('native'),
    encoding: 'utf8',
    maxBuffer: Infinity,
  });
  const host = /^host: (.+)$/m.exec(execFileSync('cargo', ['-vV'], options))?.[1] ?? '';
  const query = ['metadata', '--locked', '--format-version=1', `--filter-platform=${host}`];
  /** @type {(Notice & { license?: string, source?: string, manifest_path: string })[]} */
  const crates = JSON.parse(execFileSync('cargo', query, options)).packages;
  return crates
    .filter(({ source }) => source)
    .map(({ name, version, license, manifest_path: manifest }) => ({
      name,
      version,
      identifier: license,
      text: textsIn(dirname(manifest)),
    }));
}

/**
 * As Markdown. A text that several packages share stands once.
 * @param {Notice[]} notices
 */
export function licencePage(notices) {
  /** @type {Map<string, Set<string>>} */
  const byText = new Map();
  for (const { name, version, identifier, text = '' } of notices)
    byText.set(text, (byText.get(text) ?? new Set()).add(`${name} ${version} (${identifier})`));
  const sections = [...byText].map(([text, names]) => {
    const quoted = (text || 'These come without a text of their own.').replace(/^/gm, '    ');
    return `## ${[...names].join(', ')}\n\n${quoted}\n`;
  });
  const opening = `# Licences

The application also contains Electron and Chromium, whose licences come in files beside it.

## Resolvent

${readFileSync(inRoot('LICENSE'), 'utf8').replace(/^/gm, '    ')}`;
  return [opening, ...sections.sort()].join('\n');
}

import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

export const PAGES = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

export function textOf(page) {
  return readFileSync(join(ROOT, page), 'utf8');
}

/** A name after the language says under which name the reader is to save the block. */
export function blocksOf(page) {
  return [...textOf(page).matchAll(/^```(\w*) ?(.*)\n([^]*?)^```/gm)].map(
    ([, language, file, code]) => ({ language, file, code }),
  );
}

export function commandsIn({ code }) {
  return code
    .trim()
    .split('\n')
    .map((line) => line.replace(/\s+#.*/, ''));
}

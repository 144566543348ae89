/** Turns docs/ into the pages that the Help menu shows. They need no script and no network. */
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Marked } from 'marked';
import { gfmHeadingId } from 'marked-gfm-heading-id';
import { inRoot } from './steps.js';

const FOLDER = inRoot('dist', 'renderer', 'manual');

const markdown = new Marked(gfmHeadingId(), {
  walkTokens(token) {
    if (token.type === 'link' && !token.href.includes(':'))
      token.href = token.href.replace(/\.md\b/, '.html');
  },
});

/** The README's list of pages serves as the contents. */
function readContents() {
  const readme = readFileSync(inRoot('README.md'), 'utf8');
  const list = readme.slice(readme.indexOf('## Manual')).replace(/\n[^|]*$/, '');
  return list.replaceAll('](docs/', '](').replace(/^#/gm, '');
}

/**
 * @param {string} contents
 * @param {string} current
 */
function navigation(contents, current) {
  const entries = [...contents.matchAll(/^## (.+)|^\| \[(.+?)\]\((.+?)\.md\)/gm)];
  return entries.map(([, group, label, name]) =>
    group
      ? `<strong>${group}</strong>`
      : `<a href="${name}.html"${name === current ? ' aria-current="page"' : ''}>${label}</a>`,
  );
}

/**
 * @param {string} name
 * @param {string} text
 * @param {string} contents
 */
function writePage(name, text, contents) {
  const page = `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src 'self'; style-src 'self'">
<title>${/^# (.+)/.exec(text)?.[1]} – Resolvent</title>
<link rel="stylesheet" href="manual.css">
<nav><a href="index.html">Contents</a>${navigation(contents, name).join('\n')}</nav>
<main>${markdown.parse(text, { async: false })}</main>
</html>
`;
  writeFileSync(join(FOLDER, `${name}.html`), page);
}

/** @param {string} licences */
export function buildManual(licences) {
  const contents = readContents();
  mkdirSync(FOLDER, { recursive: true });
  copyFileSync(inRoot('resources', 'manual.css'), join(FOLDER, 'manual.css'));
  writePage('index', contents, contents);
  writePage('licences', licences, contents);
  for (const file of readdirSync(inRoot('docs'))) {
    const path = inRoot('docs', file);
    if (file.endsWith('.md'))
      writePage(file.slice(0, -'.md'.length), readFileSync(path, 'utf8'), contents);
    else copyFileSync(path, join(FOLDER, file));
  }
}

import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { z } from 'zod';
import { referencePage } from '../../scripts/reference.js';
import { EXAMPLES } from '../../src-main/experiments/examples.js';
import { KINDS } from '../../src-main/experiments/registry.js';
import { blocksOf, commandsIn, PAGES, ROOT, textOf } from '../support/manual.js';
import { CLI, scratchFolder } from '../support/running.js';
import { skipsSlurm, startSlurm } from '../support/slurm.js';

/** These open the window and run the tests, which is what the other suites do. */
const RUN_ELSEWHERE = ['npm start', 'npm test'];
const HEAT = '%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 2\n2 1 -1\n2 2 2\n';
/** A fragment of an experiment is laid over this. */
const BASE = {
  kind: 'action',
  matrix: { file: 'heat.mtx' },
  vector: 'ones',
  function: 'exp(-t*z)',
  parameters: { t: 1 },
};

function follow(page, env) {
  const { folder, write } = scratchFolder();
  const resolvent = (args, input) => {
    const options = { cwd: folder, env, input, encoding: 'utf8' };
    const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], options);
    expect(status, `${args.join(' ')}\n${stdout}${stderr}`).toBe(0);
  };
  write('heat.mtx', HEAT);
  for (const block of blocksOf(page)) {
    if (block.file) {
      write(block.file, block.code);
    } else if (block.language === 'json') {
      const fields = JSON.parse(block.code);
      resolvent(['run', '-'], JSON.stringify(fields.kind ? fields : { ...BASE, ...fields }));
    } else {
      expect(block.language).toBe('sh');
      for (const line of commandsIn(block).filter((line) => !RUN_ELSEWHERE.includes(line)))
        resolvent(/^(?:resolvent|npm start --) (.+)/.exec(line)[1].split(' '));
    }
  }
}

describe('the snippets run', () => {
  // The test of the package follows the page on the library.
  const plain = PAGES.filter((page) => !/cluster|library/.test(page) && blocksOf(page).length > 0);
  test.each(plain)('in %s', (page) => follow(page));

  test.skipIf(skipsSlurm)('on a cluster', async () => {
    const { env, stop } = await startSlurm();
    onTestFinished(stop);
    follow('docs/cluster.md', env);
  });
});

test.each(PAGES)('the links of %s lead somewhere', (page) => {
  const prose = textOf(page).replace(/```[^]*?```|`[^`]*`/g, '');
  for (const [, path, anchor] of prose.matchAll(/\]\(([^):#]*)(?:#([^)]+))?\)/g)) {
    const target = path ? join(dirname(page), path) : page;
    expect(existsSync(join(ROOT, target)), target).toBe(true);
    if (!anchor) continue;
    const anchors = [...textOf(target).matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
    expect(anchors, target).toContain(anchor);
  }
});

test('the contents list every page, and the guide every kind with an example of it', () => {
  for (const page of PAGES.slice(1)) expect(textOf('README.md')).toContain(`](${page})`);
  const rows = textOf('docs/choosing.md').split('\n');
  for (const { name } of KINDS) {
    const row = rows.find((line) => line.includes(`](${name}.md)`)) ?? '';
    const named = EXAMPLES.filter((example) => row.split('|')[3]?.includes(`\`${example.name}\``));
    expect(named.map(({ kind }) => kind)).toContain(name);
  }
});

test('the field reference is as "npm run reference" makes it', () => {
  expect(textOf('docs/fields.md')).toBe(referencePage());
});

test('the JSON Schema accepts every example and a sweep, but no misspelt field', () => {
  const { stdout } = spawnSync(process.execPath, [CLI, 'schema'], { maxBuffer: Infinity });
  const schema = z.fromJSONSchema(JSON.parse(stdout));
  for (const { name, experiment } of EXAMPLES)
    expect(schema.safeParse(experiment).success, name).toBe(true);
  expect(schema.safeParse({ ...BASE, sweep: { tolerance: [0.1] } }).success).toBe(true);
  expect(schema.safeParse({ ...BASE, tolerence: 0.1 }).success).toBe(false);
});

/** Follows the page on the library in a project outside the checkout. */
import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { blocksOf, commandsIn, ROOT } from '../support/manual.js';
import { scratchFolder } from '../support/running.js';

const BUILD_MS = 1_800_000;
const blocks = blocksOf('docs/library.md');
const [byArchive, byGit] = blocks.filter(({ language }) => language === 'sh').map(commandsIn);
const snippets = blocks.filter(({ language }) => language === 'ts').map(({ code }) => code);

const MISUSE = `import { applyFunction, run } from 'resolvent';
// @ts-expect-error There is no such method.
await applyFunction('z', { rows: [[1]] }, 'ones', { method: 'magic' });
// @ts-expect-error An operator needs its order.
await run({ kind: 'solve', matrix: { apply() {} }, vector: 'ones' });
await run({ kind: 'entropy', graph: { indptr: [0], indices: [], data: [], binary: true } });
await run({ kind: 'evolve', matrix: { rows: [[1]] }, initial: new Float64Array(1), times: new Float64Array(1) });
`;

async function install(commands) {
  const { path } = scratchFolder();
  const cwd = path('my study');
  mkdirSync(cwd);
  symlinkSync(ROOT, path('resolvent'), 'junction');
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module" }');
  // npm would take this folder for the project that it has been started in.
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_config_(local_)?prefix$/.test(name)),
  );
  const execute = async (command, args, shell = false) => {
    const options = { cwd, env, shell, maxBuffer: Infinity };
    const ending = await promisify(execFile)(command, args, options).catch((error) => {
      throw new Error(`${error.message}\n${error.stdout}`);
    });
    return ending.stdout;
  };
  for (const line of commands) await execute(line, [], true);
  return { cwd, execute };
}

async function expectWorking({ cwd, execute }) {
  expect(existsSync(join(cwd, 'node_modules', 'electron'))).toBe(false);
  const command =
    'npm exec --offline -- resolvent run poisson --project p.resolvent --out out --json';
  expect(JSON.parse(await execute(command, [], true)).status).toBe('ok');

  const files = [...snippets, MISUSE].map((code, k) => {
    writeFileSync(join(cwd, `snippet${k}.ts`), code);
    return `snippet${k}.ts`;
  });
  const compiler = join(ROOT, 'node_modules', 'typescript', 'bin', 'tsc');
  const options = ['--strict', '--module', 'nodenext', '--target', 'es2023', '--skipLibCheck'];
  await execute(process.execPath, [compiler, ...options, ...files]);
  const printed = [];
  for (const k of snippets.keys())
    printed.push(await execute(process.execPath, [`snippet${k}.js`]));
  // (√3 + 1)/2, log 3, and the Bessel function exp(−10)·I₀(10).
  expect(printed).toEqual([
    expect.stringMatching(/1\.3660254037[^]*1\.0986122886/),
    expect.stringMatching(/^ok 9\.0/m),
    expect.stringMatching(/^0\.127833337/),
  ]);
}

test('it works when installed from an archive', { timeout: BUILD_MS }, async () => {
  await expectWorking(await install(byArchive));
});

test(
  'it works when the latest commit is installed from a git URL',
  { timeout: BUILD_MS },
  async () => {
    const url = pathToFileURL(ROOT).href.replace(/\/$/, '');
    await expectWorking(await install(byGit.map((line) => line.replace(/file:.*/, url))));
  },
);

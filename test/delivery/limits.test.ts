/** Puts absurd values into every example. Each run has a process with a small heap, and little time. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { EXAMPLES } from '../../src-main/experiments/examples.js';
import { KINDS } from '../../src-main/experiments/registry.js';

const PATIENCE_MS = 20_000;
const MOST_BYTES = 2e9;
const SIZES = /^(size|cells|degree|type|fineNodes)$/;
/** They are within the limits of a formula, and so may run. */
const DEEP_FORMULAS = [
  `${'('.repeat(990)}1${')'.repeat(990)}`,
  `${'sin('.repeat(390)}1${')'.repeat(390)}`,
];
const ABSURD_FORMULAS = [`${'-'.repeat(1990)}1`, `${'1+'.repeat(1e6)}1`];

function leavesOf(part, path = []) {
  if (typeof part !== 'object') return [{ path, value: part }];
  const entries = Object.entries(part).slice(0, Array.isArray(part) ? 2 : Infinity);
  return entries.flatMap(([key, value]) => leavesOf(value, [...path, key]));
}

function* mutationsOf(kind) {
  const seen = new Set();
  for (const { experiment } of EXAMPLES.filter((example) => example.kind === kind)) {
    const plain = { ...experiment, title: '', description: '' };
    delete plain.sweep;
    for (const { path, value } of leavesOf(plain)) {
      const place = path.join('.');
      if (seen.has(place) || /^(title|description)$/.test(place)) continue;
      seen.add(place);
      const changed = (wanted) => {
        const copy = structuredClone(plain);
        path.slice(0, -1).reduce((part, key) => part[key], copy)[path.at(-1)] = wanted;
        return { label: `${place} = ${String(wanted).slice(0, 12)}`, experiment: copy };
      };
      yield* DEEP_FORMULAS.map(changed);
      for (const formula of ABSURD_FORMULAS) yield { ...changed(formula), isAbsurd: true };
      if (typeof value === 'string') yield changed(`${'1+'.repeat(990 - value.length)}${value}`);
      if (/^[\d.]+:/.test(value)) yield { ...changed('0:1e-12:1'), isAbsurd: true };
      if (typeof value !== 'number') continue;
      for (const size of [1e12, 1e300])
        yield { ...changed(size), isAbsurd: path.some((key) => SIZES.test(key)) };
      yield changed(1e-12);
    }
  }
}

test.each(KINDS.map(({ name }) => name))(
  '%s refuses the absurd, and stays responsive',
  async (kind) => {
    const child = fork(new URL('../support/capped-engine.js', import.meta.url), {
      execArgv: ['--max-old-space-size=700'],
    });
    onTestFinished(() => child.kill('SIGKILL'));
    let refusals = 0;
    for (const { label, experiment, isAbsurd } of mutationsOf(kind)) {
      child.send(experiment);
      const [{ ending, bytes }] = await once(child, 'message', {
        signal: AbortSignal.timeout(PATIENCE_MS),
      }).catch(() => [{ ending: 'no answer' }]);
      expect(ending, label).toMatch(
        isAbsurd ? /^refused/ : /^(refused|cancelled|ok|not-converged)/,
      );
      expect(bytes, label).toBeLessThan(MOST_BYTES);
      refusals += Number(isAbsurd === true);
    }
    expect(refusals).toBeGreaterThan(ABSURD_FORMULAS.length);
  },
);

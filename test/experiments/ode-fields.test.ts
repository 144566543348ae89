/** The fields of the kind `ode`, its progress and its figures. */
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Trace } from '../../src-main/experiments/figures/time.js';
import { Recording } from '../../src-main/experiments/ode/recording.js';
import { run } from '../../src-main/index.js';
import { describeRefusal } from '../../src-main/numerics/errors.js';
import { expectWithin, refusalOf, scratchFolder } from '../support/running.js';

const decay = { kind: 'ode', equations: { u: '-u' }, initial: { u: 1 }, times: 1 };
const matrix = { generator: 'laplacian', size: 3 };
const reacting = { equations: undefined, matrix, reaction: 'y^2', initial: 'ones' };

test.each([
  [{ equations: undefined }, /^equations: Give from 1/],
  [{ matrix, reaction: 'y' }, /^reaction: .*not both/],
  [{ diffusion: { u: 2 } }, /^diffusion: .*goes with a matrix/],
  [{ equations: { u: '-k*u' } }, /^equations\.u: "k" .*"parameters"/],
  [{ equations: { t: '1' } }, /^equations\.t: .*the time/],
  [{ equations: { 'u v': '1' } }, /cannot be a name/],
  [{ equations: { u: '1/(u - 1)' } }, /^equations\.u: u′ is not finite at t = 0/],
  [{ equations: { u: 'phi(u, t)' } }, /^equations\.u: In phi/],
  [{ parameters: { u: 1 } }, /^parameters\.u: .*a variable/],
  [{ initial: {} }, /^initial\.u: u has no initial value/],
  [{ initial: { u: 1, w: 2 } }, /^initial\.w: .*nearest variable is "u"/],
  [{ initial: [1] }, /^initial: Give the values by variable name/],
  [{ initial: { u: '1/0' } }, /^initial\.u: .*not finite/],
  [{ ...reacting, initial: { formla: 'k' } }, /^initial: .*nearest known one is "formula"/],
  [{ ...reacting, initial: [1, 2] }, /^initial: The vector has 2 entries/],
  [{ ...reacting, probes: [4] }, /^probes\[1\]: Index 4 is outside 1..3/],
  [{ times: [1, -1] }, /^times\[2\]: Time starts at 0/],
  [{ times: '0:1e9' }, /^times: These are 1,000,000,001 times/],
  [{ times: '2:1' }, /not a rising range/],
  [{ grow: 1.1 }, /^grow: Method auto does not use/],
])('%j is refused', async (fields, message) => {
  const refusal = await refusalOf(() => run(JSON.parse(JSON.stringify({ ...decay, ...fields }))));
  expect(describeRefusal(refusal)).toMatch(message);
});

test('ranges, formulas and numbers make one list of times', async () => {
  const { arrays } = await run({ ...decay, times: ['0:0.1:0.3', 'pi', '1:2', 0] });
  expect([...arrays.times.data]).toEqual([0, 0.1, 0.2, 0.3, Math.PI, 1, 2, 0]);
});

test('at t = 0 the answer is the initial value', async () => {
  const { status, error, arrays } = await run({ ...decay, initial: { u: 'pi' }, times: 0 });
  expect([status, error.size, arrays.y.shape, arrays.y.data[0]]).toEqual(['ok', 0, [1], Math.PI]);
});

test('a field starts from a file, and the report has the figures', () => {
  const { write, cli, path } = scratchFolder();
  write('start.csv', '1\n2\n3\n');
  write('ode.json', {
    ...decay,
    matrix,
    equations: { u: 'v*sin(t)', v: '-u' },
    initial: { u: { file: 'start.csv' }, v: 0 },
  });
  const { status, stderr } = cli('run', 'ode.json', '--out', 'out');
  expect(status, stderr).toBe(0);
  const report = readFileSync(path('out', 'report.html'), 'utf8');
  for (const title of ['Result u', 'Result v', 'Probes', 'Forcing', 'Phase plane', 'Step sizes'])
    expect(report).toContain(title);
});

test.each(['auto', 'exponential-rosenbrock', 'scaled-heun'])(
  '%s can be cancelled',
  async (method) => {
    const controller = new AbortController();
    const { status } = await run(
      { ...decay, equations: { u: 'cos(1e6*t)' }, method },
      { signal: controller.signal, onProgress: () => controller.abort() },
    );
    expect(status).toBe('cancelled');
  },
);

test('a long trace stays short, and keeps its ends and a spike', () => {
  const trace = new Trace();
  for (let k = 0; k <= 100_000; k++) trace.add(k, k === 54_321 ? 9 : Math.sin(k));
  const { points } = trace.curve('');
  expect(points.length).toBeLessThan(2003);
  expect([points[0][0], points.at(-1)[0]]).toEqual([0, 100_000]);
  expect(points).toContainEqual([54_321, 9]);
});

test('a long orbit stays short, and keeps its ends', () => {
  const STEPS = 20_003;
  const recording = new Recording([{ name: 'u', index: 0, point: 0 }], [0], Infinity);
  for (let k = 1; k <= STEPS; k++) recording.record(k - 1, k, true, { method: '', candidate: [k] });
  const orbit = recording.orbit.flat();
  expect(orbit.length).toBeLessThan(4002);
  expect([orbit[0], orbit.at(-1)]).toEqual([0, STEPS]);
  expectWithin(orbit[Math.floor(orbit.length / 2)], STEPS / 2, 1e-3);
});

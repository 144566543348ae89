import { describe, expect, test } from 'vitest';
import * as resolvent from '../../src-main/index.js';
import { Project } from '../../src-main/store/project.js';
import { b, flow, size } from '../support/grids.js';
import {
  convectionEntries,
  exp,
  multiply,
  onLaplacian,
  range,
  relativeDistance,
  taylorExponential,
} from '../support/plain.js';
import { act, expectAccurate, refusalOf, rowsOf, scratchFolder } from '../support/running.js';

const { applyFunction, diagonal, evolve, run, runSweep, solve, trace } = resolvent;
const laplacian = convectionEntries(size, [0, 0]);
const vector = Float64Array.from(b);
const pair = { shape: [2, 2], data: Float64Array.of(2, 1, 0, 3) };

function csrOf(entries) {
  const sorted = entries.toSorted(([i], [k]) => i - k);
  const indptr = new Int32Array(b.length + 1);
  sorted.forEach(([row], k) => (indptr[row + 1] = k + 1));
  return {
    indptr,
    indices: Int32Array.from(sorted, ([, column]) => column),
    data: Float64Array.from(sorted, ([, , value]) => value),
  };
}

function operatorOf(entries) {
  return {
    order: b.length,
    apply(x, y) {
      for (const [i, j, value] of entries) y[i] += value * x[j];
      x.fill(NaN);
    },
  };
}

describe('typed arrays', () => {
  test('compressed rows, a vector and a list of times', async () => {
    const parameters = { t: Float32Array.of(1, 2) };
    const result = await act({ matrix: csrOf(flow), vector, function: 'exp(-t*z)', parameters });
    expectAccurate(
      result,
      [-1, -2].map((t) => taylorExponential(flow, t, b)),
    );
    expect([...vector]).toEqual(b);
  });

  test('a dense matrix is read row by row, and a complex answer serves as the next vector', async () => {
    const first = await applyFunction('i*z', pair, Int32Array.of(1, 1));
    const [[x, y]] = rowsOf(await applyFunction('z', pair, first));
    expect(
      relativeDistance(
        [x, y],
        [
          [0, 9],
          [0, 9],
        ],
      ),
    ).toBeLessThan(1e-14);
  });

  test('a graph keeps its flags, and a forcing term takes a vector', async () => {
    const graph = {
      indptr: [0, 1, 2, 2],
      indices: [1, 2],
      data: [5, 7],
      undirected: true,
      binary: true,
    };
    const { values } = await run({ kind: 'entropy', graph });
    expect(values.entropy).toBeCloseTo(-0.25 * Math.log(0.25) - 0.75 * Math.log(0.75), 10);
    const forcing = [{ signal: '1', vector: Float64Array.of(4) }];
    const { data } = await evolve({ rows: [[2]] }, Float64Array.of(0), Float64Array.of(1), {
      forcing,
    });
    expect(data[0]).toBeCloseTo(2 * (1 - Math.exp(-2)), 7);
  });

  test('a project keeps them, so that the run can be repeated without the program', async () => {
    const project = scratchFolder().path('p.resolvent');
    const { data } = await solve(pair, Float64Array.of(3, 3), { project });
    const { arrays } = await run(new Project(project).run(1).restorable, { project });
    expect([[...data], [...arrays.x.data]]).toEqual([
      [1, 1],
      [1, 1],
    ]);
  });

  test('a sweep runs over them', async () => {
    const sweep = { vector: [Float64Array.of(2, 0), Float64Array.of(3, 3)] };
    const answers = [];
    for await (const { result } of runSweep({ kind: 'solve', matrix: pair, sweep }))
      answers.push([...result.arrays.x.data]);
    expect(answers).toEqual([
      [1, 0],
      [1, 1],
    ]);
  });

  const good = { indptr: [0, 1, 2], indices: [0, 1], data: [1, 2] };
  test.each([
    [{ ...good, indices: [1, 2] }, 'indices', /2 at index 1.*0 to 1/],
    [{ ...good, indices: [0, 0.5] }, 'indices', /whole numbers/],
    [{ ...good, indices: undefined }, 'indices', /not an array/],
    [{ ...good, indptr: [1, 2, 3] }, 'indptr', /rise from 0 to 2/],
    [{ ...good, data: [1, NaN] }, 'data', /NaN at index 1/],
    [{ ...good, type: 'complex128' }, 'data', /2 numbers for 2 entries/],
    [{ shape: [1e8, 1e8], data: [1] }, 'data', /1 numbers/],
    [{ shape: [1, 1, 1], data: [1] }, 'shape', /one or two/],
    [{ ...good, complex: true }, undefined, /"complex" is not a field/],
  ])('%j is refused', async (matrix, part, message) => {
    const refusal = await refusalOf({ matrix, vector: 'ones', function: 'z' });
    expect([refusal.field[0], refusal.field[1]]).toEqual(['matrix', part]);
    expect(refusal.message).toMatch(message);
  });
});

describe('an operator', () => {
  test.each([
    ['exp(-30*z)', (z) => Math.exp(-30 * z)],
    ['exp(-5i*z)', (z) => exp([0, -5 * z])],
    ['1/sqrt(z + 0.3)', (z) => (z + 0.3) ** -0.5],
  ])('gives %s of a Laplacian', async (formula, f) => {
    const result = await act({ matrix: operatorOf(laplacian), vector, function: formula });
    expectAccurate(result, [onLaplacian(size, f, b)]);
  });

  test('may be nonsymmetric, and all its products are counted', async () => {
    let calls = 0;
    const { order, apply } = operatorOf(flow);
    const matrix = { order, apply: (x, y) => apply(x, y, calls++) };
    const result = await act({ matrix, vector, function: 'exp(-10*z)' });
    expectAccurate(result, [taylorExponential(flow, -10, b)]);
    expect(result.work.products).toBe(calls);
    const [x] = rowsOf(await solve(matrix, vector, { tolerance: 1e-9 }));
    expect(relativeDistance(multiply(flow, x), b)).toBeLessThan(1e-9);
  });

  test('may be complex', async () => {
    const apply = (x, y) => {
      for (let k = 0; k < 50; k++) [y[2 * k], y[2 * k + 1]] = [-k * x[2 * k + 1], k * x[2 * k]];
    };
    const matrix = { order: 50, complex: true, apply };
    const result = await act({ matrix, vector: 'ones', function: 'exp(z)' });
    expectAccurate(result, [range(50).map((k) => exp([0, k]))]);
  });

  const copying = { order: 3, apply: (x, y) => y.set(x) };
  test.each([
    [{ matrix: { order: 3, apply: (x) => x.map((entry) => 2 * entry) } }, 'operator/returns'],
    [{ matrix: { order: 3, apply: async () => undefined } }, 'operator/returns'],
    [{ matrix: { order: 3, apply: (x, y) => y.fill(x[3]) } }, 'operator/not-finite'],
    [{ matrix: { order: 3, apply: (x, y) => y.fill(x[0] + 1) } }, 'operator/not-linear'],
    [{ matrix: { ...copying, order: 1e12 } }, 'operator/invalid'],
    [{ method: 'shift-invert' }, 'method/does-not-fit'],
    [{ vector: [1, 2] }, 'vector/wrong-length'],
    [{ kind: 'diagonal', vector: undefined }, 'operator/needs-entries'],
  ])('is refused: %#', async (fields, code) => {
    const all = { matrix: copying, vector: 'ones', function: 'exp(z)', ...fields };
    const given = Object.entries(all).filter(([, value]) => value !== undefined);
    expect((await refusalOf(Object.fromEntries(given))).code).toBe(code);
  });
});

describe('the functions', () => {
  const symmetric = { shape: [2, 2], data: [2, 1, 1, 2] };

  test('give a trace and a diagonal', async () => {
    expect((await trace('log(z)', symmetric)).value).toBeCloseTo(Math.log(3), 12);
    expect((await trace('i*z', symmetric)).imaginaryPart).toBeCloseTo(4, 12);
    expect((await diagonal('1/z', symmetric)).data[1]).toBeCloseTo(2 / 3, 12);
  });

  test('never resolve to an answer that falls short', async () => {
    const options = { method: 'lanczos', maxProducts: 3 };
    const error = await applyFunction('sqrt(z)', csrOf(laplacian), vector, options).catch((e) => e);
    expect(error).toBeInstanceOf(resolvent.NotConvergedError);
    expect([error.result.status, error.result.arrays.y.shape]).toEqual([
      'not-converged',
      [b.length],
    ]);
    expect(error.message).toMatch(/maxProducts/);
  });
});

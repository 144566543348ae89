import fc from 'fast-check';
import { expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { Project } from '../../src-main/store/project.js';
import { denseDiffusion, matrixMarketOf } from '../support/graphs.js';
import { add, exp, range, relativeDistance, seeded, times } from '../support/plain.js';
import { expectAccurate, refusalOf, rowsOf, scratchFolder } from '../support/running.js';

async function diffuse(fields, options) {
  const result = await run({ kind: 'graph-diffusion', ...fields }, options);
  return {
    ...result,
    ys: rowsOf(result.arrays.u),
    nodes: Array.from(result.arrays.nodes.data, Number),
  };
}

const fileOf = (order, arcs) => scratchFolder().write('graph.mtx', matrixMarketOf(order, arcs));

/** From the first node of a cycle, by its Fourier series. */
function onCycle(order, directed, alpha, t) {
  const factors = range(order).map((k) => {
    const angle = (Math.PI * k) / order;
    const [size, turn] = directed
      ? [2 * Math.sin(angle), Math.PI / 2 - angle]
      : [4 * Math.sin(angle) ** 2, 0];
    return exp(times([-t * size ** alpha, 0], exp([0, alpha * turn])));
  });
  return range(order).map(
    (j) =>
      factors.reduce(
        (sum, f, k) => add(sum, times(f, exp([0, (2 * Math.PI * ((j * k) % order)) / order]))),
        [0, 0],
      )[0] / order,
  );
}

test.each([
  [false, 0.1, [0, 0.01, 5, 1e3]],
  [false, 1, [0.5, 300, 1e9]],
  [true, 0.5, [0, 1e-6, 2, 80]],
])('a cycle, directed: %s, with alpha %d', async (directed, alpha, list) => {
  const result = await diffuse({
    graph: { generator: 'cycle', size: 700, directed },
    alpha,
    times: list,
  });
  expectAccurate(
    result,
    list.map((t) => onCycle(700, directed, alpha, t)),
  );
  if (list[0] === 0) expect(result.ys[0]).toEqual(range(700).map((k) => [Number(k === 0), 0]));
});

test.each(['auto', 'polynomial', 'shift-invert'])(
  '%s does not mistake a slow wave for equilibrium',
  async (method) => {
    const result = await diffuse({
      graph: { generator: 'cycle', size: 1500, directed: true },
      alpha: 1,
      times: 3e4,
      method,
      maxDimension: 60,
    });
    const error = relativeDistance(result.ys[0], onCycle(1500, true, 1, 3e4));
    expect(result.status === 'ok' && error > 1e-10).toBe(false);
  },
);

test('random weighted digraphs of one or more parts agree with the dense answer', async () => {
  const property = fc.asyncProperty(
    fc.nat(1e6),
    fc.array(fc.integer({ min: 1, max: 50 }), { minLength: 1, maxLength: 3 }),
    async (seed, sizes) => {
      const random = seeded(seed);
      const order = sizes.reduce((a, b) => a + b);
      const arcs = sizes.flatMap((size, part) => {
        const first = sizes.slice(0, part).reduce((a, b) => a + b, 0);
        const ends = (i) => [(i + 1) % size, Math.floor(random() * size)].filter((j) => j !== i);
        return range(size).flatMap((i) =>
          ends(i).map((j) => [first + i, first + j, 0.1 + 3 * random()]),
        );
      });
      const [alpha, t, start] = [
        0.2 + 0.8 * random(),
        10 ** (3 * random() - 1.5),
        range(order).map(random),
      ];
      const result = await diffuse({
        graph: { file: fileOf(order, arcs) },
        alpha,
        times: t,
        start,
        tolerance: 1e-9,
      });
      expectAccurate(result, [denseDiffusion(order, arcs).evolve(alpha, t, start)], 1e-9);
    },
  );
  await fc.assert(property, { seed: 5, numRuns: 30 });
});

test('a chain with a steep drift has its stationary vector to full accuracy', async () => {
  const arcs = range(399).flatMap((i) => [
    [i, i + 1, 10],
    [i + 1, i, 1],
  ]);
  const { arrays } = await diffuse({ graph: { file: fileOf(400, arcs) }, times: 0 });
  expect(
    relativeDistance(
      [...arrays.stationary.data],
      range(400).map((i) => 0.9 * 10 ** (i - 399)),
    ),
  ).toBeLessThan(1e-14);
});

test('the flags shape the graph, and survive in the project', async () => {
  const file = fileOf(5, [
    [1, 1, 9],
    [0, 1, 1],
    [1, 3, 2],
    [3, 4, 5],
    [4, 1, -3],
  ]);
  expect((await refusalOf(() => diffuse({ graph: { file }, times: 1 }))).message).toMatch(
    /from 5 to 2.*"binary"/,
  );
  expect(
    (await refusalOf(() => diffuse({ graph: { file, binary: true }, times: 1 }))).message,
  ).toContain('largestComponent');

  const project = scratchFolder().path('p.resolvent');
  const graph = { file, binary: true, largestComponent: true };
  const triangle = await diffuse({ graph, alpha: 1, times: 1, start: { node: 2 } }, { project });
  expect(triangle.nodes).toEqual([2, 4, 5]);
  expectAccurate(triangle, [onCycle(3, true, 1, 1)]);
  expect(new Project(project).run(1).restorable.graph).toEqual({
    stored: 'graph',
    binary: true,
    largestComponent: true,
  });
  expect((await diffuse({ graph: { ...graph, undirected: true }, times: 1 })).nodes).toEqual([
    1, 2, 4, 5,
  ]);
  expect((await refusalOf(() => diffuse({ graph, times: 1, start: { node: 1 } }))).field).toEqual([
    'start',
    'node',
  ]);
});

test('other functions and exponents come from the same run', async () => {
  const graph = {
    rows: [
      [0, 2],
      [2, 0],
    ],
  };
  const result = await diffuse({
    graph,
    times: [3],
    function: '1/(1 + t*z^alpha)',
    compareAlphas: [1],
  });
  expectAccurate(result, [[0.5 + 0.5 / 7, 0.5 - 0.5 / 7]]);
  expect(result.arrays.compared.shape).toEqual([1, 1, 2]);
  expect(result.arrays.compared.data[0]).toBeCloseTo(0.5 + 0.5 / 13, 14);
  expect((await refusalOf(() => diffuse({ graph, times: 1, function: 'log(z)' }))).code).toBe(
    'function/undefined',
  );
});

test('a start at equilibrium stays there', async () => {
  const result = await diffuse({
    graph: { generator: 'small-world', size: 333 },
    times: [1, 2],
    start: 'ones',
  });
  expectAccurate(result, [Array(333).fill(1), Array(333).fill(1)]);
});

test.each([
  [{ generator: 'lattice', size: [4, 5, 3], periodic: true }, 360],
  [{ generator: 'preferential-attachment', size: 200, links: 3 }, 2 * (3 * 197 + 3)],
  [{ generator: 'small-world', size: 50, reach: 3, rewiring: 0 }, 300],
])('%j has its arcs', async (graph, arcs) => {
  expect((await diffuse({ graph, times: 0 })).values.arcs).toBe(arcs);
});

test('without room for a factor, solves are iterative and the answer is the same', async () => {
  const fields = {
    graph: { generator: 'preferential-attachment', size: 8000, links: 4 },
    times: 2,
    tolerance: 1e-9,
  };
  const [direct, iterative] = [await diffuse(fields), await diffuse(fields, { memory: 2.5e7 })];
  expect([direct.work.factorizations > 0, iterative.work.factorizations]).toEqual([true, 0]);
  expect(iterative.warnings.join()).toContain('GMRES');
  expectAccurate(iterative, direct.ys, 1e-9);
});

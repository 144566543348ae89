import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { Complex } from '../../../src-main/numerics/complex.js';
import {
  eigen,
  hermitianEigen,
  schur,
  svd,
} from '../../../src-main/numerics/linalg/decompositions.js';
import { DenseMatrix } from '../../../src-main/numerics/linalg/dense.js';
import { gridMatrix } from '../../../src-main/numerics/linalg/generators.js';
import { native } from '../../../src-main/numerics/linalg/native.js';
import { SparseMatrix } from '../../../src-main/numerics/linalg/sparse.js';
import { Vector } from '../../../src-main/numerics/linalg/vector.js';
import { distance, multiply, range, seeded } from '../../support/plain.js';
import { act } from '../../support/running.js';

const pairs = (vector) => vector.toArray().map(({ re, im }) => [re, im]);

function randomMatrix(rows, columns, complex, random, density = 1) {
  return DenseMatrix.build(rows, columns, () =>
    random() < density ? new Complex(random() - 0.5, complex ? random() - 0.5 : 0) : Complex.ZERO,
  );
}

function entriesOf(dense) {
  return pairs(dense.entries).map((value, k) => [
    k % dense.rows,
    Math.floor(k / dense.rows),
    value,
  ]);
}

test('sparse products on blocks agree with a plain loop, real and complex', () => {
  const sizes = fc.record({
    order: fc.integer({ min: 1, max: 40 }),
    count: fc.integer({ min: 1, max: 3 }),
    seed: fc.nat(1000),
    density: fc.constantFrom(0.05, 0.4, 1),
    complexMatrix: fc.boolean(),
    complexBlock: fc.boolean(),
  });
  const property = fc.property(
    sizes,
    ({ order, count, seed, density, complexMatrix, complexBlock }) => {
      const random = seeded(seed);
      const [dense, block] = [
        randomMatrix(order, order, complexMatrix, random, density),
        randomMatrix(order, count, complexBlock, random),
      ];
      const product = SparseMatrix.fromDense(dense).multiply(block);
      for (const j of range(count)) {
        expect(
          distance(pairs(product.column(j)), multiply(entriesOf(dense), pairs(block.column(j)))),
        ).toBeLessThan(1e-14);
      }
    },
  );
  fc.assert(property, { seed: 1, numRuns: 150 });
});

test('a whole run gives the same bits with every instruction set', async () => {
  onTestFinished(() => native.limitInstructionSet('avx512'));
  const results = [];
  for (const widest of ['avx512', 'avx2', 'portable']) {
    native.limitInstructionSet(widest);
    results.push(
      (
        await act({
          matrix: { generator: 'anderson', size: [61, 47] },
          vector: { formula: 'exp(i*k)' },
          function: 'exp(-3i*z)',
        })
      ).y,
    );
  }
  expect(native.instructionSet()).toBe('portable');
  expect(results[1]).toEqual(results[0]);
  expect(results[2]).toEqual(results[0]);
});

describe.each([false, true])('dense factorizations, complex: %s', (complex) => {
  const a = randomMatrix(23, 23, complex, seeded(4));
  const diagonal = (values) =>
    DenseMatrix.build(values.length, values.length, (i, j) => (i === j ? values[i] : Complex.ZERO));
  const real = (values) => [...values].map((x) => new Complex(x));
  const expectSame = (x, y) => expect(x.entries.minus(y.entries).norm()).toBeLessThan(1e-12);
  const expectOrthonormal = (q) =>
    expectSame(q.adjoint().multiply(q), DenseMatrix.identity(q.columns));

  test('the product agrees with a plain loop', () => {
    expect(
      distance(pairs(a.apply(a.column(3))), multiply(entriesOf(a), pairs(a.column(3)))),
    ).toBeLessThan(1e-14);
  });

  test('eigenvalues', () => {
    const { values, vectors } = eigen(a);
    expectSame(a.multiply(vectors), vectors.multiply(diagonal(values)));
    expect(vectors.entries.norm()).toBeCloseTo(Math.sqrt(23), 12);
    const hermitian = a.plus(a.adjoint());
    const found = hermitianEigen(hermitian);
    expectOrthonormal(found.vectors);
    expectSame(
      hermitian.multiply(found.vectors),
      found.vectors.multiply(diagonal(real(found.values))),
    );
  });

  test('the Schur form', () => {
    const { triangle, vectors } = schur(a);
    expect(triangle.isUpperTriangular()).toBe(true);
    expectOrthonormal(vectors);
    expectSame(vectors.multiply(triangle).multiply(vectors.adjoint()), a);
  });

  test.each([
    [30, 7],
    [7, 30],
  ])('singular values of %d × %d', (rows, columns) => {
    const matrix = randomMatrix(rows, columns, complex, seeded(5));
    const { left, values, right } = svd(matrix);
    expectOrthonormal(left);
    expectOrthonormal(right);
    expectSame(left.multiply(diagonal(real(values))).multiply(right.adjoint()), matrix);
  });
});

describe('misuse is an exception, never a crash', () => {
  const matrix = () => gridMatrix([{ size: 4, below: 1, center: 1, above: 1 }], 'dirichlet').handle;
  const doubles = (length) => new Float64Array(length);

  test.each([
    ['a panic on a worker thread', () => native.provokePanic(), /provoked panic/],
    [
      'a short vector',
      () => matrix().multiply(false, 1, doubles(3), doubles(4)),
      /size 3, expected 4/,
    ],
    [
      'a short product',
      () => matrix().multiply(false, 2, doubles(8), doubles(4)),
      /size 4, expected 8/,
    ],
    [
      'half a complex number',
      () => matrix().multiply(true, 1, doubles(7), doubles(8)),
      /whole number/,
    ],
    [
      'a column out of range',
      () => native.sparseFromRows(false, 1, Uint32Array.of(0, 1), Uint32Array.of(1), doubles(1)),
      /out of range/,
    ],
    [
      'too few weights',
      () =>
        native
          .startThreeTerm(matrix(), false, doubles(4), doubles(1))
          .advance(doubles(6), doubles(1)),
      /weights/,
    ],
    ['an empty basis', () => native.emptyBasis(false, 4).appendProduct(matrix()), /empty/],
    ['a matrix that is not square', () => native.denseExponential(false, doubles(6), 2), /square/],
    [
      'factors that do not match',
      () => native.denseMultiply(false, doubles(6), 2, doubles(4), 2),
      /expected 3/,
    ],
    ['NaN in a factorization', () => native.denseSvd(false, Float64Array.of(NaN), 1), /not finite/],
    [
      'more memory than there is',
      () =>
        native.startLanczos(
          gridMatrix([{ size: 1e6, below: 1, center: 1, above: 1 }], 'dirichlet').handle,
          false,
          doubles(1e6),
          1,
          false,
          4e9,
        ),
      /out of memory/,
    ],
    ['a wrong type', () => native.vectorNorm('text'), /./],
  ])('%s', (_, misuse, message) => {
    expect(misuse).toThrow(message);
    expect(new Vector(Float64Array.of(3, 4)).norm()).toBe(5);
  });

  test('an output that overlaps its input', () => {
    const shared = doubles(6);
    expect(() => matrix().multiply(false, 1, shared.subarray(0, 4), shared.subarray(2))).toThrow(
      /overlaps/,
    );
  });

  test('a freed matrix', () => {
    const freed = matrix();
    freed.free();
    expect(() => freed.multiply(false, 1, doubles(4), doubles(4))).toThrow(/freed/);
  });
});

/** Wala and Klöckner, "Conformal mapping via a density correspondence for the double-layer potential". */
import { gamma } from 'mathjs';
import { describe, expect, test } from 'vitest';
import { run } from '../../src-main/index.js';
import { Complex } from '../../src-main/numerics/complex.js';
import {
  correspondenceOf,
  densityAtCenter,
  mapOf,
  solveDensity,
} from '../../src-main/numerics/conformal/double-layer.js';
import { Nodes, nodesOn } from '../../src-main/numerics/conformal/nodes.js';
import { circlePoints } from '../../src-main/numerics/conformal/periodic.js';
import { layerMap } from '../../src-main/numerics/conformal/refinement.js';
import { boundaryOf } from '../../src-main/numerics/conformal/region.js';
import { ScalarFunction } from '../../src-main/numerics/formula/scalar-function.js';
import { Vector } from '../../src-main/numerics/linalg/vector.js';
import { gaussLegendre, tanhSinh } from '../../src-main/numerics/quadrature.js';
import { gmres } from '../../src-main/numerics/solvers/gmres.js';
import { NO_PRECONDITIONER } from '../../src-main/numerics/solvers/preconditioner.js';
import { complete } from '../../src-main/numerics/task.js';
import { range } from '../support/plain.js';
import { c, expectNear, SQUARE, worstDistance } from '../support/regions.js';

const TWO_PI = 2 * Math.PI;
const [CAPACITY, RADIUS] = [1.180340599016096, 1.078705202376759];

function mapOn(region, side, count, center = c(0), stride = 1) {
  return complete(layerMap(boundaryOf(region), count, { side, center, tolerance: 1e-14 }, stride));
}

/** The paper's equations on our kernel sums: its own diagonal, and a mean that is not normalised. */
function paperDensity(nodes, diagonal, side) {
  const { points, steps } = nodes;
  const ones = Vector.ones(points.length);
  const lengths = Vector.of(steps.map((step) => c(step.abs())));
  const rowSums = points.map((z, i) => {
    let sum = 0;
    for (let j = 0; j < points.length; j++) {
      const [x, y] = [points[j].re - z.re, points[j].im - z.im];
      if (j !== i) sum += (steps[j].im * x - steps[j].re * y) / (x * x + y * y);
    }
    return diagonal[i] - sum / TWO_PI + (side === 'exterior' ? -0.5 : 0.5);
  });
  const apply = (density) => {
    const own = Vector.build(points.length, (i) => density.at(i).scale(rowSums[i]));
    const layer = own.plus(nodes.layerSums(density, 1), c(-1 / TWO_PI));
    return side === 'exterior' ? layer : layer.plus(ones, lengths.dot(density));
  };
  const right = Vector.of(side === 'exterior' ? points : points.map((z) => z.conj().inverse()));
  const settings = {
    tolerance: 1e-15,
    maxProducts: 200,
    restart: 200,
    preconditioner: NO_PRECONDITIONER,
  };
  return complete(gmres({ rows: points.length, complex: true, apply }, right, settings)).x;
}

/** The largest error of the angle at 36 points, by the paper's interpolation (5.3). */
function tableError(formula, side, count, exact) {
  const curve = ScalarFunction.parse(formula);
  const jets = range(count).map((j) => curve.taylor(c((TWO_PI * j) / count), 1, 3));
  const nodes = Nodes.at(
    jets.map(([z]) => z),
    jets.map(([, slope]) => slope.scale(TWO_PI / count)),
  );
  const density = paperDensity(
    nodes,
    jets.map(([, slope, half]) => -half.div(slope).im / count),
    side,
  );
  const sign = side === 'exterior' ? 1 : -1;
  const shift = densityAtCenter(nodes, density).scale(sign);
  const errors = range(36).map((k) => {
    const x = curve.at((TWO_PI * k) / 36);
    const layer = nodes.points.reduce((sum, z, j) => {
      const kernel = -nodes.steps[j].div(z.sub(x)).im / TWO_PI;
      return sum.add(density.at(j).scale(kernel + (sign < 0 ? nodes.steps[j].abs() : 0)));
    }, c(0));
    const between = (sign > 0 ? layer.sub(x) : x.conj().inverse().sub(layer)).scale(2);
    const value = (k * count) % 36 === 0 ? density.at((k * count) / 36) : between;
    return Math.abs(
      value
        .add(shift)
        .scale(-sign)
        .div(exact(x, (TWO_PI * k) / 36))
        .arg(),
    );
  });
  return Math.max(...errors);
}

describe('the tables', () => {
  test.each([
    [5, 8, [2.38e-9]],
    [2, 8, [2.46e-5, 4.66e-9]],
    [1.25, 8, [4.43e-3, 5.44e-5, 1.15e-8]],
    [1.11, 8, [2.74e-2, 1.25e-3, 4.23e-6, 6.79e-11]],
    [1.0101, 32, [1.57e-2, 4.15e-4, 4.73e-7, 8.61e-13]],
    [1.001001, 64, [9.82e-2, 5.9e-3, 7.03e-5, 1.52e-8]],
  ])('the outside of Cassini’s oval with α = %d', (alpha, first, errors) => {
    const formula = `sqrt(cos(2z) + sqrt(${alpha}^4 - sin(2z)^2))*exp(i*z)`;
    const exact = (z) => z.mul(z.mul(z).inverse().neg().shift(1).sqrt());
    errors.forEach((expected, k) => {
      expectNear(
        tableError(formula, 'exterior', first * 2 ** k, exact),
        expected,
        0.02 * expected + 2e-13,
      );
    });
  });

  test.each([
    [0.3, 8, [2.68e-6, 2.55e-12]],
    [0.4, 8, [2.47e-5, 5.38e-10]],
    [0.6, 8, [1.39e-3, 1.8e-6, 2.37e-12]],
    [0.8, 8, [3.56e-2, 1.24e-3, 3.68e-7, 5.82e-13]],
    [0.9, 16, [2.41e-2, 1.66e-4, 5.84e-7, 3.06e-13]],
    [0.99, 128, [6.41e-3, 1.8e-4, 3.87e-7, 4.66e-12]],
  ])('the inside of the epitrochoid with α = %d', (alpha, first, errors) => {
    const formula = `exp(i*z) + ${alpha / 2}*exp(2i*z)`;
    errors.forEach((expected, k) => {
      const error = tableError(formula, 'interior', first * 2 ** k, (_, t) => Complex.polar(1, t));
      expect(error).toBeLessThan(1.5 * expected + 2e-13);
      expect(error).toBeGreaterThan(expected / 1.5 - 2e-13);
    });
  });
});

describe('the square', () => {
  const { nodes, weights } = tanhSinh(1 / 64, 4);
  const mean = (f) => nodes.reduce((sum, x, k) => sum.add(f(x).scale(weights[k])), c(0));
  const root = (w) => w.pow(c(4)).shift(1).sqrt();
  /** Euler's integrals of the two hypergeometric functions. */
  const exact = {
    interior: (w) => w.mul(mean((x) => root(w.scale(x)).inverse())).scale(RADIUS),
    exterior: (w) => {
      const xi = w.inverse();
      const tail = mean((x) =>
        root(xi.scale(x))
          .shift(1)
          .inverse()
          .scale(x * x),
      );
      return w.sub(xi.pow(c(3)).mul(tail)).scale(CAPACITY);
    },
  };
  const errorAt = (map, side, discPoints) => {
    const points = discPoints.map(exact[side]);
    return Math.max(
      worstDistance(map.toDisc(points), discPoints),
      worstDistance(map.fromDisc(discPoints), points),
    );
  };

  test.each([
    ['exterior', 1e-13],
    ['interior', 1e-9],
  ])('the paper’s dyadic panels: %s', (side, tolerance) => {
    const rule = gaussLegendre(9);
    const half = range(42).flatMap((level) =>
      rule.nodes.map((x, k) => [(1 + x) / 2 ** (level + 2), rule.weights[k] / 2 ** (level + 2)]),
    );
    const list = SQUARE.flatMap((from, k) => {
      const to = SQUARE[(k + 1) % 4];
      const on =
        (anchor, sign) =>
        ([share, weight]) => ({
          anchor,
          offset: to.sub(from).scale(sign * share),
          step: to.sub(from).scale(weight),
        });
      const ordered = half.toSorted((a, b) => a[0] - b[0]);
      return [...ordered.map(on(from, 1)), ...ordered.toReversed().map(on(to, -1))];
    });
    expect(list).toHaveLength(3024);
    const panels = new Nodes(list);
    const { images } = correspondenceOf(
      panels,
      paperDensity(
        panels,
        list.map(() => 0),
        side,
      ),
      side,
    );
    const discPoints = circlePoints(36, side === 'exterior' ? 1.5 : 0.5, 0.25);
    const found = panels.interpolant(images, side === 'exterior')(discPoints.map(exact[side]));
    expect(worstDistance(found, discPoints)).toBeLessThan(tolerance);
  });

  test.each([
    ['exterior', 64, 2e-7],
    ['exterior', 128, 4e-11],
    ['exterior', 256, 3e-15],
    ['interior', 64, 4e-13],
    ['interior', 128, 2e-15],
    ['interior', 256, 3e-15],
  ])('next to the boundary: %s, m = %d', (side, count, expected) => {
    const ring = circlePoints(36, side === 'exterior' ? 1 + 1e-10 : 1 - 1e-10, 0.25);
    expect(errorAt(mapOn({ polygon: SQUARE }, side, count), side, ring)).toBeLessThan(
      10 * expected + 1e-13,
    );
  });

  test('next to a corner', () => {
    const map = mapOn({ polygon: SQUARE }, 'exterior', 256);
    expect(errorAt(map, 'exterior', [Complex.polar(1.0001, Math.PI / 4)])).toBeLessThan(1e-10);
  });

  test('Lemma 3.1 gives a Faber polynomial', () => {
    const graded = nodesOn(boundaryOf({ polygon: SQUARE }), 128, 12);
    const found = correspondenceOf(
      graded,
      complete(solveDensity(graded, 'exterior', 1, 1e-15)),
      'exterior',
    );
    const x = c(0.3, 0.2);
    const terms = found.images.map((w, j) =>
      w.pow(c(4)).scale(graded.steps[j].div(graded.points[j].sub(x)).im / Math.PI),
    );
    expect(
      Vector.of(terms)
        .sum()
        .distance(
          x
            .scale(1 / CAPACITY)
            .pow(c(4))
            .shift(2 / 3),
        ),
    ).toBeLessThan(1e-9);
    expect(
      mapOf(graded, found, 'exterior')
        .laurent(4)[3]
        .distance(c(-CAPACITY / 6)),
    ).toBeLessThan(1e-9);
  });
});

test.each([0.99, 1 - 1e-10])('the epitrochoid, both ways at |w| = %d', (radius) => {
  const psi = (w) => w.add(w.mul(w).scale(0.3));
  const map = mapOn({ curve: (t) => psi(Complex.polar(1, t)) }, 'interior', 128);
  const ring = circlePoints(36, radius, 0.25);
  expect(worstDistance(map.toDisc(ring.map(psi)), ring)).toBeLessThan(1e-13);
  expect(worstDistance(map.fromDisc(ring), ring.map(psi))).toBeLessThan(1e-13);
});

describe('capacities and conformal radii', () => {
  const ell = { polygon: [c(0), c(2), c(2, 1), c(1, 1), c(1, 2), c(0, 2)] };
  const hexagram = { polygon: circlePoints(12).map((w, k) => w.scale(k % 2 ? 3 ** -0.5 : 1)) };
  const flower = { curve: (t) => Complex.polar(1 + 0.3 * Math.cos(5 * t), t) };
  test.each([
    ['L', 'exterior', ell, 256, c(0.5, 0.5), 1.08489039044478, 1e-11],
    ['L', 'interior', ell, 256, c(0.5, 0.5), 0.65357943824237, 1e-11],
    ['hexagram', 'exterior', hexagram, 128, c(0), 0.8435078692969, 1e-8],
    ['hexagram', 'interior', hexagram, 128, c(0), 0.65361440656313, 1e-12],
    ['five lobes', 'exterior', flower, 256, c(0), 1.1403734753346, 1e-12],
    ['five lobes', 'interior', flower, 256, c(0), 0.8170103156599, 1e-12],
  ])('%s, %s', (_, side, region, count, center, expected, tolerance) => {
    expectNear(mapOn(region, side, count, center).scale, expected, tolerance);
  });

  test('a corner of 10° needs oversampling', () => {
    const triangle = { polygon: [c(0), c(1), Complex.polar(1, Math.PI / 18)] };
    const errorWith = (count, stride) =>
      Math.abs(mapOn(triangle, 'exterior', count, c(0.65, 0.055), stride).scale - 0.28896432784235);
    expect(errorWith(256, 1)).toBeGreaterThan(1e-5);
    expect(errorWith(128, 15)).toBeLessThan(1e-10);
  });
});

test.each([3, 4, 5, 8])(
  'the inside of a regular polygon with %d corners meets the default tolerance',
  async (n) => {
    const polygon = range(n).map((k) => `exp(2*pi*i*${k}/${n})`);
    const result = await run({ kind: 'conformal-map', region: { polygon }, discPoints: [0.8] });
    // The map from the disc is r·∫(1 − wⁿ)^(−2/n) dw, with r the conformal radius.
    let [coefficient, integral] = [1, 0];
    for (const k of range(200)) {
      integral += (coefficient * 0.8 ** (n * k + 1)) / (n * k + 1);
      coefficient *= (k + 2 / n) / (k + 1);
    }
    const radius = gamma(1 - 1 / n) / (gamma(1 + 1 / n) * gamma(1 - 2 / n));
    expect(result.status).toBe('ok');
    expect(Math.abs(result.values.conformalRadius - radius)).toBeLessThan(1e-10);
    expect(Math.abs(result.arrays.preimages.data[0] - radius * integral)).toBeLessThan(1e-10);
  },
);

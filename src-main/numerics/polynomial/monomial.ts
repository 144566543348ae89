/** Polynomials as lists of coefficients, the constant term first. */
import { Complex } from '../complex.js';
import { eigen } from '../linalg/decompositions.js';
import { DenseMatrix } from '../linalg/dense.js';

export type Polynomial = readonly Complex[];

const { ZERO, ONE } = Complex;

export function evaluatePolynomial(p: Polynomial, z: Complex): Complex {
  return p.reduceRight((sum, term) => sum.mul(z).add(term), ZERO);
}

/** p + weight·q, without vanished leading terms. */
export function addPolynomials(p: Polynomial, q: Polynomial, weight = ONE): Polynomial {
  const length = Math.max(p.length, q.length);
  const sum = Array.from({ length }, (_, k) =>
    (p.at(k) ?? ZERO).add((q.at(k) ?? ZERO).mul(weight)),
  );
  return sum.slice(0, sum.findLastIndex((term) => !term.isZero) + 1);
}

export function multiplyPolynomials(p: Polynomial, q: Polynomial): Polynomial {
  return p.reduceRight<Polynomial>(
    (product, term) => addPolynomials([ZERO, ...product], q, term),
    [],
  );
}

export function differentiate(p: Polynomial): Polynomial {
  return p.slice(1).map((term, k) => term.scale(k + 1));
}

/** The coefficients in x of p(origin + scale·x). */
export function recentred(p: Polynomial, origin: number, scale: number): Polynomial {
  const terms = [...p];
  for (let done = 0; origin !== 0 && done < terms.length; done++) {
    for (let k = terms.length - 2; k >= done; k--)
      terms[k] = terms[k].add(terms[k + 1].scale(origin));
  }
  return terms.map((term, k) => term.scale(scale ** k));
}

/** The polynomial with these values at distinct, ascending nodes, by divided differences. */
export function interpolate(nodes: readonly number[], values: readonly Complex[]): Polynomial {
  const terms = [...values];
  const last = terms.length - 1;
  for (let order = 1; order <= last; order++) {
    for (let k = last; k >= order; k--)
      terms[k] = terms[k].sub(terms[k - 1]).scale(1 / (nodes[k] - nodes[k - order]));
  }
  for (let order = last - 1; order >= 0; order--) {
    for (let k = order; k < last; k++) terms[k] = terms[k].sub(terms[k + 1].scale(nodes[order]));
  }
  return terms.slice(0, Math.max(1, terms.findLastIndex((term) => !term.isZero) + 1));
}

/** The roots, from the companion matrix, each polished by Newton's method. */
export function rootsOf(p: Polynomial): Complex[] {
  const degree = p.length - 1;
  if (degree < 1) return [];
  if (p[0].isZero) return [ZERO, ...rootsOf(p.slice(1))];
  if (degree === 1) return [p[0].div(p[1]).neg()];
  const unit = p[0].div(p[degree]).abs() ** (1 / degree);
  const companion = DenseMatrix.build(degree, degree, (row, column) => {
    if (column === degree - 1) return p[row].div(p[degree]).scale(-(unit ** (row - degree)));
    return row === column + 1 ? ONE : ZERO;
  });
  if (!Number.isFinite(companion.normOne())) return [];
  return eigen(companion).values.map((root) => polished(p, root.scale(unit)));
}

function polished(p: Polynomial, root: Complex): Complex {
  const slope = evaluatePolynomial(differentiate(p), root);
  const stepped = root.sub(evaluatePolynomial(p, root).div(slope));
  // The rounded candidates recover multiple and real roots, where Newton's method is of no use.
  const rounded = (x: number): number =>
    Math.abs(x) < 1e-6 * root.abs() ? 0 : Number(x.toPrecision(6));
  const candidates = [
    new Complex(rounded(root.re), rounded(root.im)),
    new Complex(stepped.re),
    stepped,
    root,
  ];
  const near = candidates.filter((z) => z.distance(root) <= 1e-4 * root.abs());
  const residuals = near.map((z) => evaluatePolynomial(p, z).abs());
  return near[residuals.indexOf(Math.min(...residuals))];
}

/**
 * A conformal map from one integral equation of the second kind, whose density points the way of the
 * map on the boundary (Wala and Klöckner, "Conformal mapping via a density correspondence for the
 * double-layer potential"). The centre is at 0 here, and the region has about the size 1.
 */
import { Complex } from '../complex.js';
import { Vector } from '../linalg/vector.js';
import { largest } from '../rounding.js';
import { gmres } from '../solvers/gmres.js';
import { NO_PRECONDITIONER } from '../solvers/preconditioner.js';
import { relayed, type Task } from '../task.js';
import { sampledLaurent, type ExteriorMap, type Side } from './map.js';
import { Nodes } from './nodes.js';
import { following } from './outline.js';
import { periodicDerivative, refined } from './periodic.js';

export const MAX_KERNEL_SUMS = 400;

export interface Correspondence {
  /** Of the nodes, on the unit circle. */
  readonly images: readonly Complex[];
  readonly scale: number;
  /** How far the modulus of the density is from constant, which it is in theory. */
  readonly defect: number;
}

/**
 * Solves (D − ½)σ = z outside, or (D + mean + ½)σ = 1/z̄ inside, for one unknown in every `stride`
 * nodes. Each row of D sums to −½, which makes it exact for constants even next to a corner.
 */
export function* solveDensity(
  nodes: Nodes,
  side: Side,
  stride: number,
  tolerance: number,
): Task<Vector> {
  const points = nodes.points.filter((_, j) => j % stride === (stride - 1) / 2);
  const lengths = new Vector(Float64Array.from(nodes.steps, (step) => step.abs()));
  const [ones, perimeter] = [Vector.ones(points.length), lengths.sum()];
  const apply = (density: Vector): Vector => {
    const fine = refined(density, stride);
    const layer = nodes.layerSums(fine, stride).times(-1 / (2 * Math.PI));
    return side === 'exterior'
      ? layer.minus(density)
      : layer.plus(ones, lengths.dot(fine).div(perimeter));
  };
  const right = Vector.of(side === 'exterior' ? points : points.map((z) => z.conj().inverse()));
  const solving = gmres({ rows: points.length, complex: true, apply }, right, {
    tolerance,
    maxProducts: MAX_KERNEL_SUMS,
    restart: MAX_KERNEL_SUMS,
    preconditioner: NO_PRECONDITIONER,
  });
  const { x } = yield* relayed(solving, () => ({ method: 'double-layer', products: 0 }));
  return refined(x, stride);
}

/** Cauchy's integral of the density at 0. */
export function densityAtCenter({ points, steps }: Nodes, density: Vector): Complex {
  const terms = steps.map((step, j) => density.at(j).mul(step).div(points[j]));
  return Vector.of(terms)
    .sum()
    .div(new Complex(0, 2 * Math.PI));
}

export function correspondenceOf(nodes: Nodes, density: Vector, side: Side): Correspondence {
  const sign = side === 'exterior' ? 1 : -1;
  const shift = densityAtCenter(nodes, density).scale(sign);
  const shifted = density.toArray().map((value) => value.add(shift));
  const moduli = Float64Array.from(shifted, (value) => value.abs());
  const lengths = new Vector(Float64Array.from(nodes.steps, (step) => step.abs()));
  const mean = lengths.dot(new Vector(moduli)).re / lengths.sum().re;
  const images = shifted.map((value, j) => value.scale(-sign / moduli[j]));
  const turns = images.reduce((sum, w, j) => sum + following(images, j).div(w).arg(), 0);
  const windsOnce = Math.round(turns / (2 * Math.PI)) === 1;
  return {
    images,
    scale: side === 'exterior' ? mean / 2 : 2 / mean,
    defect: windsOnce ? largest(moduli.map((modulus) => Math.abs(modulus / mean - 1))) : 1,
  };
}

/** The images as nodes of the unit circle. Their angle, less the parameter, is smooth and periodic. */
function imageNodes(images: readonly Complex[]): Nodes {
  const spacing = (2 * Math.PI) / images.length;
  let lead = 0;
  const leads = images.map((w, j) => {
    const wrapped = w.arg() - j * spacing;
    lead = wrapped + 2 * Math.PI * Math.round((lead - wrapped) / (2 * Math.PI));
    return lead;
  });
  const rates = periodicDerivative(new Vector(Float64Array.from(leads)));
  return Nodes.at(
    images,
    images.map((w, j) => w.mul(new Complex(0, spacing * (1 + rates.at(j).re)))),
  );
}

/** Only the map of the outside has a Laurent series. */
export function mapOf(
  nodes: Nodes,
  { images, scale, defect }: Correspondence,
  side: Side,
): ExteriorMap {
  const fromDisc = imageNodes(images).interpolant(nodes.points, side === 'exterior');
  return {
    method: 'double-layer',
    scale,
    error: defect,
    toDisc: nodes.interpolant(images, side === 'exterior'),
    fromDisc,
    laurent: (count) => sampledLaurent(fromDisc, count),
  };
}

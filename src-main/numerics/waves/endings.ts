/** The sides of a Helmholtz problem: the spectrum along each, and the layers that can end it. */
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { tridiagonalEigenEnds } from '../linalg/decompositions.js';
import { DEFAULT_ITERATIONS } from '../rational/rkfit.js';
import { EPSILON, largest, smallest } from '../rounding.js';
import type { Interval } from '../spectral/enclosure.js';
import { relayed, type Task } from '../task.js';
import { lineOf, type Extension, type Wall } from './lattice.js';
import { compress, profileAdmittance, profileOf, sampledOn, spectrumOf } from './layered.js';
import type { Steps } from './steps.js';
import {
  intervalsAround,
  layerSize,
  zolotarevLayer,
  type LayerProblem,
} from './zolotarev-layer.js';

export const SIDES = ['left', 'right', 'bottom', 'top'] as const;
export type SideName = (typeof SIDES)[number];
export type Boundary = Wall | 'absorbing' | 'layered';

/**
 * Along an open side the spectrum leaves the real axis, and passes 0 at about k/diameter. The gap is
 * this multiple of that, and at most this share of k².
 */
const [GAP, WIDEST_GAP] = [2, 0.25];
const UNIFORM = 64 * EPSILON;
/** A conventional layer's damping grows with this power of the depth. */
const PROFILE_POWER = 2;

/** One side of the rectangle. */
export interface Edge {
  readonly name: SideName;
  readonly step: number;
  /** k² at its nodes. */
  readonly squares: Float64Array;
  /** What its two ends meet. */
  readonly ends: readonly Boundary[];
  /** The longest distance within the rectangle. */
  readonly diameter: number;
}

export function isWall(boundary: Boundary): boundary is Wall {
  return boundary === 'dirichlet' || boundary === 'neumann';
}

/** Of −∂² − k² along an edge between two walls. */
function eigenvaluesAlong({ squares, step }: Edge, walls: readonly Wall[]): Float64Array {
  const { offset, widths, links } = lineOf(squares.length - 1, step, walls);
  const diagonal = widths.map(
    ({ re }, k) => (links[k].re + links[k + 1].re) / re - squares[k - offset],
  );
  const off = widths.slice(1).map(({ re }, k) => -links[k + 1].re / Math.sqrt(re * widths[k].re));
  return tridiagonalEigenEnds(diagonal, off).values;
}

/** Between walls the spectrum is known. Otherwise it runs through 0, and a gap is left there. */
export function intervalsAlong(edge: Edge): Interval[] {
  const { ends, squares, step, diameter } = edge;
  if (ends.every(isWall)) return intervalsAround(eigenvaluesAlong(edge, ends));
  const [least, greatest] = [smallest(squares), largest(squares)];
  const gap = Math.min((GAP * Math.sqrt(least)) / diameter, WIDEST_GAP * least);
  return [
    [-greatest, -gap],
    [gap, 4 / step ** 2],
  ];
}

function plain(steps: Steps): Extension {
  return { ...steps, contrast: steps.dual.map(() => Complex.ZERO) };
}

export interface Strength {
  readonly tolerance: number;
  /** It takes the place of the size that the tolerance asks for. */
  readonly size?: number;
}

export function absorbing(problem: LayerProblem, { tolerance, size }: Strength): Extension {
  return plain(zolotarevLayer(problem, size ?? layerSize(problem, tolerance)).steps);
}

/** Ordinary steps, one for each contrast but the last, and then another extension. */
export function behind(contrasts: readonly number[], step: number, outer: Extension): Extension {
  const count = contrasts.length - 1;
  const widths = contrasts.map((_, j) => new Complex(j === 0 || j === count ? step / 2 : step));
  const own = widths.map((width, j) => width.scale(contrasts[j]));
  const beyond = outer.dual.map((width, j) => width.scale(contrasts[count]).add(outer.contrast[j]));
  const joinedUp = (inner: Complex[], rest: readonly Complex[]): Complex[] => [
    ...inner.slice(0, count),
    ...rest.with(0, rest[0].add(inner[count])),
  ];
  return {
    primary: [...new Array<Complex>(count).fill(new Complex(step)), ...outer.primary],
    dual: joinedUp(widths, outer.dual),
    contrast: joinedUp(own, beyond),
  };
}

/** The usual layer of so many points, x ↦ x − i∫σ/k, with this nominal reflection at normal incidence. */
export function conventional({ squares, step }: Edge, size: number, reflection: number): Extension {
  const waveNumber = Math.sqrt(smallest(squares));
  const damping = -Math.log(reflection) / (2 * waveNumber);
  const position = (depth: number): Complex =>
    new Complex(depth * step, -damping * (Math.max(0, depth) / size) ** (PROFILE_POWER + 1));
  const between = (from: number, to: number): Complex =>
    position(to).sub(position(Math.max(0, from)));
  return plain({
    primary: Array.from({ length: size }, (_, j) => between(j, j + 1)),
    dual: Array.from({ length: size }, (_, j) => between(j - 0.5, j + 0.5)),
  });
}

/** The medium beyond a layered side: k² in each layer, of which the last has no end. */
export interface Exterior {
  readonly layers: readonly { readonly thickness: number; readonly square: number }[];
  readonly square: number;
}

interface Beyond {
  /** The edge as the endless medium sees it. */
  readonly far: Edge;
  readonly walls: readonly Wall[];
  /** The far k² less the near one, and the far k² less that at each node. */
  readonly contrast: number;
  readonly profile: readonly number[];
}

function beyondEdge(edge: Edge, { layers, square }: Exterior): Beyond {
  const { squares, ends, name, step } = edge;
  const isUniform = largest(squares) - smallest(squares) <= UNIFORM * squares[0];
  if (!isUniform || !ends.every(isWall)) {
    throw new InputError(
      'helmholtz/layered-side',
      'A layered side needs a wall at each of its ends, and one speed all along it. Change the sides that it meets, or make it absorbing.',
      [name],
    );
  }
  const strata = layers.map(({ thickness, square: own }) => ({ thickness, offset: square - own }));
  return {
    far: { ...edge, squares: squares.map(() => square) },
    walls: ends,
    contrast: square - squares[0],
    profile: [...profileOf(strata, step), 0],
  };
}

/** The layers on the grid of the interior, and then an absorbing layer. */
export function uncompressed(edge: Edge, exterior: Exterior, strength: Strength): Extension {
  const { far, contrast, profile } = beyondEdge(edge, exterior);
  const problem = { intervals: intervalsAlong(far), step: edge.step };
  const contrasts = [...profile, 0].map((offset) => contrast - offset);
  return behind(contrasts, edge.step, absorbing(problem, strength));
}

export function* compressed(edge: Edge, exterior: Exterior, strength: Strength): Task<Extension> {
  const { far, walls, contrast, profile } = beyondEdge(edge, exterior);
  const spectrum = spectrumOf(eigenvaluesAlong(far, walls));
  const training = sampledOn(spectrum, profileAdmittance(profile, edge.step));
  const search = compress({ training, relative: true, iterations: DEFAULT_ITERATIONS }, strength);
  const { steps } = (yield* relayed(search, () => ({ method: 'direct', products: 0 }))).best;
  return { ...steps, contrast: steps.dual.map((width) => width.scale(contrast)) };
}

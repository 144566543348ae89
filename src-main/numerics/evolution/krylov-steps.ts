/**
 * Fixed Krylov steps with a quadrature rule for the forcing (Gallopoulos and Saad, "Efficient
 * solution of parabolic equations by Krylov approximation methods", 1990, section 4).
 *
 * With two bases, one carries the solution y and the other the forcing. With one, the change of y is
 * the response to g(τ) = forcing(t + τ) − By, whose basis grows from the middle of the step.
 */
import { Complex } from '../complex.js';
import { applyRational, type Rational } from '../dense/partial-fractions.js';
import { ArnoldiProcess } from '../krylov/arnoldi-process.js';
import { rationalOf } from '../krylov/fixed-steps.js';
import { eigen } from '../linalg/decompositions.js';
import type { DenseMatrix } from '../linalg/dense.js';
import { Vector } from '../linalg/vector.js';
import { composite, gaussLegendre, newtonCotes, type Rule } from '../quadrature.js';
import { requireVectors, stepEnd, type State, type Stepper, type Stride } from './march.js';
import type { Problem } from './problem.js';
import { phiMatrix } from './small-system.js';

export const KRYLOV_DEGREE = 30;
export const DEFAULT_NODES = { gauss: 20, 'newton-cotes': 3 };
/** Where g is looked at in a step. The others serve if it nearly vanishes at the first. */
const SEED_PLACES = [0.5, 0.37, 0.81];
const VANISHING = 1e-3;

export function ruleOf({
  quadrature = 'gauss',
  nodes = DEFAULT_NODES[quadrature],
  panels = 1,
}: Pick<Problem, 'quadrature' | 'nodes' | 'panels'>): Rule {
  return composite(quadrature === 'gauss' ? gaussLegendre(nodes) : newtonCotes(nodes), panels);
}

/** One basis drops a part of the forcing that shrinks slowly with the step, so a tolerance needs two. */
export function approachOf({
  approach,
  step,
}: Pick<Problem, 'approach' | 'step'>): Problem['approach'] {
  return approach ?? (step === undefined ? 'two-bases' : 'one-basis');
}

/** What one step with one basis does to a mode, where u is the step times its eigenvalue. */
export function amplification({ nodes, weights }: Rule, u: Complex): Complex {
  const terms = nodes.map((x, j) =>
    u
      .scale(x - 1)
      .exp()
      .scale(weights[j]),
  );
  return Complex.ONE.sub(u.mul(terms.reduce((sum, term) => sum.add(term))));
}

export class KrylovSteps implements Stepper {
  private readonly process: ArnoldiProcess;
  private readonly second: ArnoldiProcess;
  private readonly rule: Rule;
  private readonly rational: Rational | undefined;
  private readonly degree: number;
  /** A constant forcing needs no quadrature, unless a rule is asked for. */
  private readonly isExact: boolean;

  constructor(
    private readonly problem: Problem,
    private readonly length: number,
  ) {
    const { system, initial, degree = KRYLOV_DEGREE, quadrature, nodes, panels } = problem;
    requireVectors(problem, 'krylov', 2 * degree + 8);
    [this.degree, this.rule, this.rational] = [degree, ruleOf(problem), rationalOf(problem)];
    this.isExact =
      !(this.rational ?? quadrature ?? nodes ?? panels) &&
      system.forcing.every(({ signal }) => signal.isConstant);
    const complex = system.isComplex(initial);
    this.process = new ArnoldiProcess(system.map, complex);
    this.second = new ArnoldiProcess(system.map, complex);
  }

  step({ value }: State, from: number, limit: number): Stride {
    const { system } = this.problem;
    const to = stepEnd(from, this.length, Math.min(limit, system.nextBreak(from)));
    const isSplit = approachOf(this.problem) === 'two-bases' || system.forcing.length === 0;
    const carried = isSplit ? this.carried(value) : () => value;
    const offset = isSplit ? Vector.zeros(value.length) : system.apply(value);
    const response = this.response(offset, from, to);
    return { to, at: (time) => ({ value: carried(time - from).plus(response(time)) }) };
  }

  ritzValues(): Complex[] {
    const process = this.process.size > 0 ? this.process : this.second;
    const h = process.size > 0 && process.hessenberg();
    return h && Number.isFinite(h.normOne()) ? eigen(h).values : [];
  }

  free(): void {
    this.process.free();
    this.second.free();
  }

  private grow(process: ArnoldiProcess, seed: Vector): DenseMatrix {
    process.start(seed);
    process.growTo(this.degree);
    this.problem.system.products += process.size;
    return process.hessenberg();
  }

  /** exp(−length·H)·x, or what stands in for it. */
  private decayed(h: DenseMatrix, length: number, x: Vector): Vector {
    if (this.rational) return applyRational(this.rational, h.times(length), x);
    return h.times(-length).exponential().apply(x);
  }

  private carried(value: Vector): (length: number) => Vector {
    const norm = value.norm();
    if (norm === 0) return () => value;
    const h = this.grow(this.second, value);
    return (length) =>
      this.second.combine(this.decayed(h, length, Vector.unit(h.rows, 0).times(norm)));
  }

  /** The solution at a time of the step, from zero at its start, under the forcing less `offset`. */
  private response(offset: Vector, from: number, to: number): (time: number) => Vector {
    const { process, rule } = this;
    const { system } = this.problem;
    const seeds = SEED_PLACES.map((x) => system.forcingAt(from + x * (to - from)).minus(offset));
    const sizes = seeds.map((seed) => seed.norm());
    const best = Math.max(...sizes);
    if (!(best > 0)) return () => seeds[0];
    const h = this.grow(process, seeds[sizes[0] >= VANISHING * best ? 0 : sizes.indexOf(best)]);
    const shares = system.forcing.map(({ vector }) => process.project(vector));
    const fixed = process.project(offset).times(-1);
    const projectedAt = (time: number): Vector =>
      system.forcing.reduce((sum, { signal }, i) => sum.plus(shares[i], signal.at(time)), fixed);
    return (time) => {
      const length = time - from;
      if (this.isExact)
        return process.combine(
          phiMatrix(h, Vector.unit(h.rows, 0), length, 1)
            .column(h.rows)
            .times(length * best),
        );
      let sum = Vector.zeros(h.rows);
      rule.nodes.forEach((x, j) => {
        if (x === 1) return;
        const term = this.decayed(h, (1 - x) * length, projectedAt(from + x * length));
        sum = sum.plus(term, new Complex(rule.weights[j] * length));
      });
      if (rule.nodes.at(-1) !== 1) return process.combine(sum);
      // The term at the end of the step does not decay, so it needs no projection.
      const last = system.forcingAt(time, true).minus(offset);
      return process
        .combine(sum)
        .plus(last, new Complex(rule.weights[rule.nodes.length - 1] * length));
    };
  }
}

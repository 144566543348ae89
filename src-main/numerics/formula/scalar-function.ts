import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { formatComplex } from '../format.js';
import { EPSILON } from '../rounding.js';
import { bind, compile, type Compiled } from './compile.js';
import { childrenOf, partsOf, type Expression } from './expression.js';
import { recognise, type Form } from './forms.js';
import { parseFormula } from './parse.js';
import { findPatch, patchTaylor, type Patch } from './removable.js';
import { coefficient, expand } from './series.js';
import { candidateSingularities, turningPoints, type Singularity } from './singularities.js';

/** Cancellation in a quotient uses up a few orders of a series. */
const SPARE_TERMS = 4;

function vanishes(part: Expression): boolean {
  if (part.type === 'constant') return part.value.isZero;
  return part.type === 'binary' && part.operator === '*' && childrenOf(part).some(vanishes);
}

/** A function of z, compiled, with what can be learned from its formula. */
export class ScalarFunction {
  readonly form: Form | undefined;
  /** False if the formula uses abs, sign, a comparison or the like. */
  readonly isAnalytic: boolean;
  readonly hasRealConstants: boolean;
  /** The known singular points, without those that cancel. */
  readonly singularities: readonly Singularity[];
  private readonly compiled: Compiled;
  private readonly patches: Patch[] = [];

  /** `expression` has no variable but z. `label` names the function in messages. */
  constructor(
    readonly expression: Expression,
    readonly label: string,
  ) {
    const parts = partsOf(expression);
    const constants = parts.flatMap((part) => (part.type === 'constant' ? [part.value] : []));
    if (!constants.every((value) => value.isFinite)) {
      throw new InputError(
        'function/undefined',
        `${label} has a constant part that is not finite. Check it for a division by zero or an overflow.`,
      );
    }
    this.compiled = compile(expression, ['z']);
    this.form = recognise(expression);
    this.isAnalytic = parts.every((part) => part.type !== 'piecewise');
    this.hasRealConstants = constants.every((value) => value.im === 0);
    this.singularities = candidateSingularities(expression).filter(({ at }) => {
      const patch = findPatch(expression, at, (z) => this.compiled([z]));
      if (patch) this.patches.push(patch);
      return !patch;
    });
  }

  static parse(
    text: string,
    parameters: ReadonlyMap<string, Complex> = new Map(),
    label = text,
  ): ScalarFunction {
    return new ScalarFunction(
      bind(parseFormula(text, ['z', ...parameters.keys()]), parameters),
      label,
    );
  }

  /** The value of an exponential whose exponent vanishes, as exp(−t·g(z)) does at t = 0. */
  get constant(): Complex | undefined {
    const { form, expression } = this;
    if (form?.name === 'exponential' && form.rate.isZero) return form.weight.mul(form.offset.exp());
    const isOne =
      expression.type === 'call' &&
      expression.name === 'exp' &&
      vanishes(childrenOf(expression)[0]);
    return isOne ? Complex.ONE : undefined;
  }

  value(z: Complex): Complex {
    const patch = this.patchAt(z);
    if (patch) return patchTaylor(patch, z, 1, 1)[0];
    const value = this.compiled([z]);
    return Number.isNaN(value.re) || Number.isNaN(value.im) ? this.limit(z) : value;
  }

  at(x: number): Complex {
    return this.value(new Complex(x));
  }

  /** The coefficients in w of f(z + scale·w). Those that do not exist are NaN. */
  taylor(z: Complex, scale: number, count: number): Complex[] {
    const patch = this.patchAt(z);
    if (patch) return patchTaylor(patch, z, scale, count);
    const series = expand(this.expression, z, scale, 1, count + SPARE_TERMS);
    return Array.from({ length: count }, (_, k) => {
      if (k === 0) return this.value(z);
      return series && series.low >= 0 ? coefficient(series, k) : Complex.NAN;
    });
  }

  derivative(z: Complex): Complex {
    return this.taylor(z, 1, 2)[1];
  }

  /** Points of [low, high] that crowd around every likely peak, step and singularity. */
  criticalPoints(low: number, high: number): number[] {
    const centers = [...turningPoints(this.expression), ...this.singularities.map(({ at }) => at)];
    const points: number[] = [];
    for (const center of new Set(centers.map((z) => z.re))) {
      points.push(center);
      for (let offset = (high - low) / 16; offset > EPSILON * (high - low); offset /= 4) {
        points.push(center - offset, center + offset);
      }
    }
    return points.filter((x) => x >= low && x <= high);
  }

  /** Whether the real point x lies on a branch cut that runs along the real axis. */
  isOnCut(x: number): boolean {
    if (this.hasRealConstants) return Math.abs(this.at(x).im) > 0;
    return this.singularities.some(
      ({ at, cut }) => at.im === 0 && cut?.im === 0 && (x - at.re) * cut.re > 0,
    );
  }

  /** The error that explains why f is not finite at this point of the spectrum. */
  failureAt(z: Complex): InputError {
    if (this.overflowsAt(z)) {
      return new InputError(
        'function/overflow',
        `${this.label} overflows at z = ${formatComplex(z)}, which lies within the spectrum of the matrix. Check the sign in the formula, or scale or shift the function.`,
        ['function'],
      );
    }
    return new InputError(
      'function/undefined',
      `${this.label} is undefined on the spectrum: to working precision the matrix has the eigenvalue ${formatComplex(z)}, where the function or a derivative that it needs is not finite. Shift the matrix or the function, as in log(z + 1).`,
      ['function'],
    );
  }

  resultOverflow(): InputError {
    return new InputError(
      'function/overflow',
      `The result for ${this.label} overflows: it has entries beyond 1e308. Check the sign in the formula, or scale the vector or the function.`,
      ['function'],
    );
  }

  /** Whether the first part to go wrong is merely too large, as opposed to singular. */
  private overflowsAt(z: Complex): boolean {
    const valueOf = (part: Expression): Complex => compile(part, ['z'])([z]);
    const culprit = partsOf(this.expression).find((part) => !valueOf(part).isFinite);
    if (!culprit || this.singularities.some(({ at }) => at.sub(z).isZero)) return false;
    const operands = childrenOf(culprit).map(valueOf);
    const atGammaPole = culprit.type === 'call' && culprit.name === 'gamma' && operands[0].re < 0;
    return !atGammaPole && !operands.some((operand) => operand.isZero);
  }

  private patchAt(z: Complex): Patch | undefined {
    return this.patches.find(({ center, radius }) => z.distance(center) <= radius);
  }

  /** The limit from the right at a point like 0 in z·log(z), or NaN if there is none. */
  private limit(z: Complex): Complex {
    const size = z.abs();
    const offsets =
      size === 0 ? [1e-200, 1e-100, 0.5] : [size * EPSILON, size * 4 * EPSILON, size / 2];
    const [nearest, near, far] = offsets.map((offset) => this.compiled([z.shift(offset)]));
    const negligible = 1e-12 * Math.max(nearest.abs(), far.abs());
    if (!(nearest.distance(near) < negligible)) return Complex.NAN;
    return nearest.abs() <= nearest.distance(near) ? Complex.ZERO : nearest;
  }
}

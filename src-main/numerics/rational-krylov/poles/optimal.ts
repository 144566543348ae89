/** Optimal Zolotarev poles for a span, and what their a priori bound says about a problem. */
import type { Complex } from '../../complex.js';
import type { ScalarFunction } from '../../formula/scalar-function.js';
import { optimalPoles, stieltjesBound, type StieltjesClass } from '../../rational/zolotarev.js';
import type { Interval } from '../../spectral/enclosure.js';
import { pointAt, type Span } from '../span.js';

export class OptimalPoles {
  /** Where f is infinite at the origin, the Laplace bound needs the origin moved this far forward. */
  private readonly advance: number;

  constructor(
    private readonly span: Span,
    private readonly family: StieltjesClass,
    functions: readonly ScalarFunction[],
    keepsOrigin: boolean,
  ) {
    const isInfinite = functions.some((f) => !f.at(span.origin).isFinite);
    this.advance = family === 'laplace' && isInfinite && !keepsOrigin ? span.near / 2 : 0;
  }

  poles(count: number): Complex[] {
    const distances = optimalPoles(count, this.interval, this.family);
    return distances.map((distance) => pointAt(this.span, distance + this.advance));
  }

  /** On the error after `count` poles, relative to ‖b‖, if f is of the class. */
  bound(f: ScalarFunction, count: number): number {
    const at = pointAt(this.span, this.family === 'cauchy' ? this.span.near : this.advance);
    return stieltjesBound(count, this.interval, this.family, f.value(at).abs());
  }

  private get interval(): Interval {
    return [this.span.near - this.advance, this.span.far - this.advance];
  }
}

/** Zolotarev's functions (1877), which have the least relative error for 1/√z, √z and sign z. */
import { Complex } from '../complex.js';
import type { Interval } from '../spectral/enclosure.js';
import { jacobi } from './elliptic.js';
import { Expansion } from './expansion.js';
import type { RationalType } from './function.js';

export type ZolotarevTarget = 'inverse-root' | 'root' | 'sign';

/** The type of the function of this order, which interpolates at so many positive points. */
export function zolotarevType(target: ZolotarevTarget, order: number): RationalType {
  const [zeros, poles] = [Math.floor((order - 1) / 2), Math.floor(order / 2)];
  if (target === 'sign') return [2 * zeros + 1, 2 * poles];
  return target === 'root' ? [poles, zeros] : [zeros, poles];
}

/** gain·Π(x + zero)/Π(x + pole) for 1/√x on [1, ratio], with its largest relative error. */
function inverseRoot(
  order: number,
  ratio: number,
): { gain: number; zeros: number[]; poles: number[]; error: number } {
  const complement = 1 / Math.sqrt(ratio);
  const roots = Array.from({ length: order - 1 }, (_, k) => {
    const { sn, cn } = jacobi((k + 1) / order, complement);
    return (sn / cn) ** 2;
  });
  const shape = (x: number): number =>
    roots.reduce((value, root, k) => value * (x + root) ** (k % 2 === 0 ? -1 : 1), Math.sqrt(x));
  const [least, greatest] = [shape(1), shape(jacobi(1 / order, complement).dn ** -2)];
  return {
    gain: 2 / (least + greatest),
    poles: roots.filter((_, k) => k % 2 === 0),
    zeros: roots.filter((_, k) => k % 2 === 1),
    error: Math.abs(greatest - least) / (least + greatest),
  };
}

/** The interval is positive. The sign is approximated on it and on its mirror image. */
export function zolotarevFunction(
  target: ZolotarevTarget,
  order: number,
  [low, high]: Interval,
): { fit: Expansion; error: number } {
  const { gain, zeros, poles, error } = inverseRoot(
    order,
    (high / low) ** (target === 'sign' ? 2 : 1),
  );
  if (target === 'sign') {
    const pairs = (roots: number[]): Complex[] =>
      roots.flatMap((root) => [1, -1].map((side) => new Complex(0, side * low * Math.sqrt(root))));
    const scale = low ** (2 * (poles.length - zeros.length) - 1);
    return {
      fit: Expansion.ofRoots(gain * scale, [...pairs(zeros), Complex.ZERO], pairs(poles)),
      error,
    };
  }
  const [tops, bottoms] = [zeros, poles].map((roots) =>
    roots.map((root) => new Complex(-low * root)),
  );
  const scaled = gain * low ** (poles.length - zeros.length - 0.5);
  const fit =
    target === 'root'
      ? Expansion.ofRoots((1 - error ** 2) / scaled, bottoms, tops)
      : Expansion.ofRoots(scaled, tops, bottoms);
  return { fit, error };
}

import { gaussJacobi, gaussLegendre, type Rule } from '../quadrature.js';
import { EPSILON } from '../rounding.js';

/** On a panel as long as its distance from a singularity, so many nodes give all digits. */
const PANEL_NODES = 12;
const PANEL = gaussLegendre(PANEL_NODES);

/** Integrates over [0, 1] what behaves like x^exponent at 0. */
export class CornerRule {
  private readonly first: Rule;

  constructor(readonly exponent: number) {
    const { nodes, weights } = gaussJacobi(PANEL_NODES, exponent);
    this.first = { nodes, weights: weights.map((weight, k) => weight / nodes[k] ** exponent) };
  }

  /** The panels double in length, from half the `clearance` to the next singularity. */
  graded(clearance: number): Rule {
    let end = Math.min(1, Math.max(clearance / 2, EPSILON));
    const nodes = this.first.nodes.map((x) => x * end);
    const weights = this.first.weights.map((weight) => weight * end);
    for (; end < 1; end *= 2) {
      const length = Math.min(end, 1 - end);
      nodes.push(...PANEL.nodes.map((x) => end + x * length));
      weights.push(...PANEL.weights.map((weight) => weight * length));
    }
    return { nodes, weights };
  }
}

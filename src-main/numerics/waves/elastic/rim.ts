/**
 * The equations of the nodes that the stencil leaves out: layers, corners and free surfaces.
 *
 * A layer turns ∂/∂x into ∂²/∂x∂t, so a difference across it acts on the increments of a half step,
 * which become the unknowns of a sparse system. To keep it centred, a node moves by half a time step
 * for each axis along which it is dual and in a layer.
 */
import type { CompressedRows, ElasticPatch } from '../../linalg/native.js';
import {
  FIELDS,
  STAGGER,
  SXX,
  SXY,
  SYY,
  VX,
  VY,
  type ElasticGrid,
  type GridAxis,
  type Node,
} from './grid.js';

/** The kernel solves so many like lines across a layer at once. */
const LANES = 8;

/** For each field and axis: the field that is differenced, and where its modulus is kept. */
const TERMS = [
  [
    { of: SXX, modulus: VX },
    { of: SXY, modulus: VX },
  ],
  [
    { of: SXY, modulus: VY },
    { of: SYY, modulus: VY },
  ],
  [
    { of: VX, modulus: SXX },
    { of: VY, modulus: SYY },
  ],
  [
    { of: VX, modulus: SYY },
    { of: VY, modulus: SXX },
  ],
  [
    { of: VY, modulus: SXY },
    { of: VX, modulus: SXY },
  ],
] as const;

export type Entry = readonly [index: number, weight: number];

/** The implicit entries times the increments equal the explicit ones times the state. */
interface Equation {
  readonly target: number;
  readonly implicit: Entry[];
  readonly explicit: Entry[];
}

export function compressed(rows: readonly (readonly Entry[])[]): CompressedRows {
  const starts = new Uint32Array(rows.length + 1);
  rows.forEach((row, k) => (starts[k + 1] = starts[k] + row.length));
  const [columns, values] = [
    new Uint32Array(starts[rows.length]),
    new Float64Array(starts[rows.length]),
  ];
  let next = 0;
  for (const row of rows) {
    for (const [index, weight] of row) {
      columns[next] = index;
      values[next++] = weight;
    }
  }
  return { starts, columns, values };
}

function patchOf(lanes: readonly (readonly Equation[])[]): ElasticPatch {
  const equations = lanes[0].flatMap((_, row) => lanes.map((lane) => lane[row]));
  const positions = new Map(equations.map(({ target }, position) => [target, position]));
  // What has no equation is held at zero: the far end of a layer, or the shear stress on a surface.
  const implicit = equations.map(({ implicit: entries }) =>
    entries
      .map(([index, weight]): Entry => [positions.get(index) ?? -1, weight])
      .filter(([position]) => position >= 0),
  );
  return {
    lanes: lanes.length,
    targets: Uint32Array.from(equations, ({ target }) => target),
    explicit: compressed(equations.map(({ explicit }) => explicit)),
    implicit: compressed(implicit),
  };
}

function shifted([x, y]: Node, axis: number, by: number): Node {
  return axis === 0 ? [x + by, y] : [x, y + by];
}

type Span = readonly [first: number, last: number];

/** The places between the two ends of an axis, in groups of one parity that fill the lanes or one. */
function innerGroups({ low, high }: GridAxis): number[][] {
  return [low + 1, low + 2].flatMap((first) => {
    const places = Array.from({ length: Math.ceil((high - first) / 2) }, (_, k) => first + 2 * k);
    const bundled = places.length - (places.length % LANES);
    const bundles = Array.from({ length: bundled / LANES }, (_, k) =>
      places.slice(k * LANES, (k + 1) * LANES),
    );
    return [...bundles, ...places.slice(bundled).map((place) => [place])];
  });
}

export class Rim {
  /** Of the state, whose auxiliary values follow the fields. */
  length: number;
  /** The patches of the first and of the second half step. */
  readonly halves: readonly [ElasticPatch[], ElasticPatch[]] = [[], []];

  constructor(
    private readonly grid: ElasticGrid,
    private readonly moduli: Float64Array,
  ) {
    this.length = grid.length;
    const [xEnds, yEnds] = grid.axes.map(({ low, high, last }): Span[] => [
      [0, low],
      [high, last],
    ]);
    const [columns, rows] = grid.axes.map(innerGroups);
    for (const y of yEnds) {
      for (const x of xEnds) this.addPatches([[x, y]]);
      for (const group of columns) this.addPatches(group.map((x) => [[x, x], y]));
    }
    for (const group of rows) for (const x of xEnds) this.addPatches(group.map((y) => [x, [y, y]]));
  }

  /** Each lane is a block of nodes, whose increments depend on none outside it. */
  private addPatches(lanes: readonly (readonly Span[])[]): void {
    const blocks = lanes.map((spans) => this.equationsOf(spans));
    this.halves.forEach((patches, half) => {
      if (blocks[0][half].length > 0) patches.push(patchOf(blocks.map((block) => block[half])));
    });
  }

  /** For each half step. */
  private equationsOf([across, down]: readonly Span[]): Equation[][] {
    const halves: Equation[][] = [[], []];
    for (let y = down[0]; y <= down[1]; y++) {
      for (let x = across[0]; x <= across[1]; x++) {
        const node = [x, y] as const;
        for (let field = 0; field < FIELDS; field++)
          if (this.moves(field, node)) this.addNode(field, node, halves[this.halfOf(field, node)]);
      }
    }
    return halves;
  }

  private moves(field: number, node: Node): boolean {
    return this.grid.axes.every((axis, k) => {
      if (node[k] % 2 !== STAGGER[field][k]) return false;
      return !axis.isOutermost(node[k]) || (field !== SXY && axis.isOnSurface(node[k]));
    });
  }

  private halfOf(field: number, node: Node): number {
    const shifts = this.grid.axes.filter(
      (axis, k) => node[k] % 2 === 1 && axis.endAt(node[k]) !== undefined,
    );
    return (Number(field >= SXX) + shifts.length) % 2;
  }

  private addNode(field: number, node: Node, equations: Equation[]): void {
    const { grid } = this;
    const target = grid.indexOf(field, node);
    const equation: Equation = { target, implicit: [[target, 1]], explicit: [] };
    TERMS[field].forEach(({ of, modulus }, k) => {
      const [axis, weight] = [grid.axes[k], this.moduli[grid.indexOf(modulus, node)]];
      const beside = (by: number): number => grid.indexOf(of, shifted(node, k, by));
      const end = axis.endAt(node[k]);
      if (end === undefined) {
        equation.explicit.push([beside(1), weight], [beside(-1), -weight]);
        return;
      }
      const outward = end === 0 ? -1 : 1;
      if (axis.isOnSurface(node[k])) {
        // Half a cell, with no stress on its outer face.
        equation.explicit.push([beside(-outward), -2 * outward * weight]);
        return;
      }
      const depth = Math.abs(node[k] - (end === 0 ? axis.low : axis.high));
      const [outer, inner, step] = [beside(outward), beside(-outward), axis.steps[end][depth]];
      const nearer = depth === 0 ? this.addMatching(outer, inner, step, equations) : inner;
      const gain = (outward * weight) / step;
      equation.implicit.push([outer, -gain], [nearer, gain]);
    });
    equations.push(equation);
  }

  /**
   * Adds a value on the interface, whose difference with the interior over half a cell equals the
   * layer's first difference. Returns its index.
   */
  private addMatching(outer: number, inner: number, step: number, equations: Equation[]): number {
    const target = this.length++;
    equations.push({
      target,
      implicit: [
        [target, 1 + 1 / step],
        [outer, -1 / step],
      ],
      explicit: [
        [inner, 2],
        [target, -2],
      ],
    });
    return target;
  }
}

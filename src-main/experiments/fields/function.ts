/** A formula in z with named parameters, of which some may be lists. */
import { z } from 'zod';
import type { Complex } from '../../numerics/complex.js';
import { atField, InputError } from '../../numerics/errors.js';
import { formatComplex } from '../../numerics/format.js';
import { bind } from '../../numerics/formula/compile.js';
import { variablesOf, type Expression } from '../../numerics/formula/expression.js';
import { parseFormula } from '../../numerics/formula/parse.js';
import { ScalarFunction } from '../../numerics/formula/scalar-function.js';
import { complexNumber, field, oneOf } from './building.js';

export const MAX_VALUES = 10_000;

export const functionFields = {
  function: field(z.string(), {
    title: 'Function',
    description: 'A formula in z, such as exp(-t*z), sqrt(z), 1/(1+z^2) or phi(1, -t*z).',
    widget: 'formula',
  }),
  parameters: field(
    z
      .record(
        z.string(),
        oneOf(
          [complexNumber, z.array(complexNumber).min(1).max(MAX_VALUES)],
          'a number, or a list of numbers',
        ),
      )
      .default({}),
    {
      title: 'Parameters',
      description:
        'A value for each other name in the formula. A list gives a result for each of its values.',
      widget: 'parameters',
    },
  ),
};

export interface FunctionSource {
  readonly function: string;
  readonly parameters: Readonly<Record<string, Complex | Complex[]>>;
}

export interface FunctionList {
  readonly functions: readonly ScalarFunction[];
  /** The listed parameter values of each function, if any parameter is a list. */
  readonly labels: readonly string[] | undefined;
  readonly warnings: readonly string[];
}

function listsOf({ parameters }: FunctionSource): [string, Complex[]][] {
  return Object.entries(parameters).filter((entry): entry is [string, Complex[]] =>
    Array.isArray(entry[1]),
  );
}

/** Parses the formula, and checks it against the parameters. */
export function checkFunction(source: FunctionSource): Expression {
  const names = Object.keys(source.parameters);
  const unfit = names.find(
    (name) => !/^[\p{L}_][\p{L}\d_]*$/u.test(name) || name === 'z' || name === 'i',
  );
  if (unfit !== undefined) {
    throw new InputError(
      'parameters/bad-name',
      `"${unfit}" cannot name a parameter. Use letters and digits, and keep z for the matrix and i for √−1.`,
      ['parameters'],
    );
  }
  const lists = listsOf(source);
  const odd = lists.find(([, list]) => list.length !== lists[0][1].length);
  if (odd) {
    throw new InputError(
      'parameters/lengths',
      `${lists[0][0]} has ${lists[0][1].length} values and ${odd[0]} has ${odd[1].length}. Lists are taken side by side, so give them the same length.`,
      ['parameters'],
    );
  }
  return atField(['function'], () => parseFormula(source.function, ['z', ...names]));
}

export function buildFunctions(source: FunctionSource): FunctionList {
  const expression = checkFunction(source);
  const lists = listsOf(source);
  const labels = lists
    .at(0)?.[1]
    .map((_, j) =>
      lists.map(([name, list]) => `${name} = ${formatComplex(list[j], 6)}`).join(', '),
    );
  const functions = (labels ?? ['']).map((label, j) => {
    const values = new Map(
      Object.entries(source.parameters).map(([name, value]) => [
        name,
        Array.isArray(value) ? value[j] : value,
      ]),
    );
    return atField(
      ['function'],
      () =>
        new ScalarFunction(
          bind(expression, values),
          label ? `${source.function} with ${label}` : source.function,
        ),
    );
  });
  const used = variablesOf(expression);
  const unused = Object.keys(source.parameters).filter((name) => !used.includes(name));
  return {
    functions,
    labels,
    warnings: unused.map((name) => `The parameter ${name} does not occur in ${source.function}.`),
  };
}

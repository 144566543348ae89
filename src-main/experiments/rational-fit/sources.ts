/** A fit as JSON and as source code, in the form in which its error was measured. */
import type { Complex } from '../../numerics/complex.js';
import { Barycentric } from '../../numerics/rational/barycentric.js';
import type { RationalFunction } from '../../numerics/rational/function.js';
import type { Attachment } from '../figures/figure.js';
import type { Forms } from './forms.js';

const NAME = 'rational_fit';

type Table = readonly (readonly Complex[])[];

interface Definition {
  readonly form: 'barycentric' | 'recurrence';
  /** A row of `values` or of `c` belongs to one function, and a row of `h` and `k` to one step. */
  readonly tables: Readonly<Record<string, Table>>;
}

function definitionOf(functions: readonly RationalFunction[]): Definition {
  const [first] = functions;
  if (first instanceof Barycentric) {
    const tables = { support: [first.support], weights: [first.weights], values: [first.values] };
    return { form: 'barycentric', tables };
  }
  const expansions = functions.map((fit) => fit.expansion());
  const { h, k } = expansions[0].basis;
  const c = expansions.map(({ coefficients }) => coefficients.toArray());
  // No language takes an empty table, and a constant never reads this one.
  const [hRows, kRows] = [h, k].map((part) =>
    part.columns === 0 ? [c[0]] : part.eachColumn().map((column) => column.toArray()),
  );
  return { form: 'recurrence', tables: { h: hRows, k: kRows, c } };
}

/** Always with an exponent: a whole number would be an integer, and a long one would overflow. */
function literal({ re, im }: Complex, unit: string): string {
  if (im === 0) return re.toExponential();
  return `${re.toExponential()}${im < 0 ? '' : '+'}${im.toExponential()}${unit}`;
}

function rowsOf(table: Table, unit: string, [open, close]: readonly string[]): string {
  return table
    .map((row) => `    ${open}${row.map((z) => literal(z, unit)).join(', ')}${close}`)
    .join('\n');
}

const PYTHON = {
  barycentric: `    gaps = z[..., None] - support[0]
    with np.errstate(all="ignore"):
        terms = weights[0] / gaps
        r = (terms @ values[0]) / terms.sum(axis=-1)
    hits = gaps == 0
    return np.where(hits.any(axis=-1), values[0][hits.argmax(axis=-1)], r)`,
  recurrence: `    w = [np.ones_like(z)]
    for j in range(c.shape[1] - 1):
        total = sum(w[i] * (h[j, i] - z * k[j, i]) for i in range(j + 1))
        w.append(total / (z * k[j, j + 1] - h[j, j + 1]))
    r = np.tensordot(c, np.array(w), 1)
    return r[0] if len(c) == 1 else r`,
};

function python({ form, tables }: Definition, remarks: readonly string[]): string {
  const data = Object.entries(tables).map(
    ([name, table]) => `${name} = np.array([\n${rowsOf(table, 'j', ['[', '],'])}\n])`,
  );
  // Python would read an encoding from a comment in the first two lines.
  return `import numpy as np

${remarks.map((line) => `# ${line}`).join('\n')}
${data.join('\n')}


def ${NAME}(z):
    """The fit at any array of points. A family adds a first axis."""
    z = np.asarray(z, dtype=complex)
${PYTHON[form]}
`;
}

const MATLAB = {
  barycentric: `gaps = z(:) - support;
terms = weights ./ gaps;
r = (terms * values.') ./ sum(terms, 2);
[hit, which] = find(gaps == 0);
r(hit) = values(which);`,
  recurrence: `w = ones(numel(z), size(c, 2));
for j = 1:size(c, 2) - 1
    total = w(:, 1:j) * h(j, 1:j).' - z(:) .* (w(:, 1:j) * k(j, 1:j).');
    w(:, j + 1) = total ./ (z(:) * k(j, j + 1) - h(j, j + 1));
end
r = w * c.';`,
};

function matlab({ form, tables }: Definition, remarks: readonly string[]): string {
  const data = Object.entries(tables).map(
    ([name, table]) => `${name} = [\n${rowsOf(table, 'i', ['', ''])}\n];`,
  );
  return `function r = ${NAME}(z)
% The fit at any array of points. A family gives a column for each function.
${remarks.map((line) => `% ${line}`).join('\n')}
${data.join('\n')}
${MATLAB[form]}
if size(r, 2) == 1
    r = reshape(r, size(z));
end
end
`;
}

const C = {
  barycentric: `    double complex top = 0, bottom = 0;
    for (int j = 0; j < TERMS; j++) {
        if (z == support[0][j]) return values[member][j];
        double complex term = weights[0][j] / (z - support[0][j]);
        top += term * values[member][j];
        bottom += term;
    }
    return top / bottom;`,
  recurrence: `    double complex w[TERMS] = {1}, r = c[member][0];
    for (int j = 0; j + 1 < TERMS; j++) {
        double complex total = 0;
        for (int i = 0; i <= j; i++) total += w[i] * (h[j][i] - z * k[j][i]);
        w[j + 1] = total / (z * k[j][j + 1] - h[j][j + 1]);
        r += c[member][j + 1] * w[j + 1];
    }
    return r;`,
};

function c99({ form, tables }: Definition, remarks: readonly string[]): string {
  const data = Object.entries(tables).map(
    ([name, table]) =>
      `static const double complex ${name}[][TERMS] = {\n${rowsOf(table, '*I', ['{', '},'])}\n};`,
  );
  return `${remarks.map((line) => `// ${line}`).join('\n')}
#include <complex.h>

enum { TERMS = ${Object.values(tables)[0][0].length} };
${data.join('\n')}

// The members of a family count from 0. A single function is member 0.
double complex ${NAME}(double complex z, int member) {
${C[form]}
}
`;
}

function json(
  { form, tables }: Definition,
  functions: readonly RationalFunction[],
  forms: Forms,
  about: object,
): string {
  const pairs = (list: readonly Complex[]): number[][] => list.map(({ re, im }) => [re, im]);
  const members = functions.map(({ type }, j) => ({
    type,
    zeros: pairs(forms.zeros[j]),
    residues: pairs(forms.fractions[j].terms.map(({ residue }) => residue)),
    polynomial: pairs(forms.fractions[j].polynomial),
  }));
  const entries = Object.entries(tables).map(([name, table]) => [name, table.map(pairs)] as const);
  const continuedFraction = forms.continued && pairs(forms.continued);
  const whole = {
    ...about,
    poles: pairs(forms.poles),
    functions: members,
    continuedFraction,
    form,
  };
  return `${JSON.stringify({ ...whole, ...Object.fromEntries(entries) })}\n`;
}

/** In quotes, on one line and in ASCII, so that it cannot end the comment that holds it. */
function quoted(value: string | number): string {
  return JSON.stringify(value).replace(
    /[^ -~]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function attachmentsOf(
  functions: readonly RationalFunction[],
  forms: Forms,
  about: Readonly<Record<string, string | number | undefined>>,
): Attachment[] {
  const definition = definitionOf(functions);
  const remarks = Object.entries(about).flatMap(([name, value]) =>
    value === undefined ? [] : [`${name}: ${quoted(value)}`],
  );
  return [
    { name: NAME, format: 'json', text: json(definition, functions, forms, about) },
    { name: NAME, format: 'py', text: python(definition, remarks) },
    { name: NAME, format: 'm', text: matlab(definition, remarks) },
    { name: NAME, format: 'c', text: c99(definition, remarks) },
  ];
}

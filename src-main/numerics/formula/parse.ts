/** mathjs reads the text. Only the nodes and names listed here pass, and mathjs evaluates nothing. */
import type * as mathjs from 'mathjs';
import { create, parseDependencies } from 'mathjs/number';
import { Complex } from '../complex.js';
import { InputError } from '../errors.js';
import { nearestName } from '../spelling.js';
import { call, constant, type Expression } from './expression.js';
import { ANALYTIC, CONSTANTS, DERIVED, PIECEWISE } from './functions.js';

const MAX_FORMULA_LENGTH = 2000;
/** As deep as the longest sum. Much more would overflow the stack of whatever walks the formula. */
const MAX_DEPTH = MAX_FORMULA_LENGTH / 2;

const FUNCTION_NAMES = [...ANALYTIC.keys(), ...DERIVED.keys(), ...PIECEWISE.keys()];

/** What other languages call these functions. */
const OTHER_SPELLINGS = new Map([
  ['ln', 'log'],
  ['expm', 'exp'],
  ['logm', 'log'],
  ['sqrtm', 'sqrt'],
  ['real', 're'],
  ['imag', 'im'],
]);

let parser: mathjs.MathJsInstance | undefined;

/** Parses and checks a formula. Names in `variables` hide constants such as `tau`. */
export function parseFormula(text: string, variables: readonly string[]): Expression {
  return new Translation(text, variables).translate(readSyntax(text));
}

export function readSyntax(text: string): mathjs.MathNode {
  if (text.length > MAX_FORMULA_LENGTH) {
    throw new InputError(
      'formula/too-long',
      `A formula has at most ${MAX_FORMULA_LENGTH} characters. Shorten it.`,
    );
  }
  if (text.trim() === '')
    throw new InputError('formula/empty', 'The formula is empty. Type one, such as exp(-z).');
  parser ??= create({ parseDependencies });
  try {
    // Text pasted from a paper has typographic operators.
    return parser.parse(text.trim().replace(/[−–]/g, '-').replace(/[·×]/g, '*'));
  } catch (error) {
    const reason = error instanceof SyntaxError ? error.message : 'It is nested too deeply';
    const remedy = text.includes('**')
      ? 'Write powers with ^.'
      : 'Check the brackets and operators.';
    throw new InputError(
      'formula/syntax',
      `Cannot read "${text}". ${reason.replace('(char', '(character')}. ${remedy}`,
    );
  }
}

class Translation {
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly variables: readonly string[],
  ) {}

  translate(node: mathjs.MathNode): Expression {
    if (++this.depth > MAX_DEPTH)
      throw new InputError(
        'formula/too-deep',
        `A formula is nested at most ${MAX_DEPTH} levels deep. Simplify it.`,
      );
    const expression = this.byType(node);
    this.depth--;
    return expression;
  }

  private byType(node: mathjs.MathNode): Expression {
    switch (node.type) {
      case 'ParenthesisNode':
        return this.translate((node as mathjs.ParenthesisNode).content);
      case 'ConstantNode':
        return this.number((node as mathjs.ConstantNode).value);
      case 'SymbolNode':
        return this.symbol((node as mathjs.SymbolNode).name);
      case 'OperatorNode': {
        const { fn, args }: { fn: string; args: mathjs.MathNode[] } = node as mathjs.OperatorNode;
        // The elementwise operators .* ./ .^ mean the same as the plain ones on numbers.
        return this.apply(fn.startsWith('dot') ? fn.slice(3).toLowerCase() : fn, args);
      }
      case 'FunctionNode': {
        const { fn, args } = node as mathjs.FunctionNode<mathjs.MathNode>;
        if (fn.type !== 'SymbolNode') throw this.notAllowed();
        return this.apply((fn as mathjs.SymbolNode).name, args);
      }
      case 'ConditionalNode': {
        const { condition, trueExpr, falseExpr } = node as mathjs.ConditionalNode;
        return this.apply('choose', [condition, trueExpr, falseExpr]);
      }
      case 'RelationalNode':
        return this.chain(node as mathjs.RelationalNode);
      default:
        throw this.notAllowed();
    }
  }

  private notAllowed(): InputError {
    return new InputError(
      'formula/not-allowed',
      `"${this.text}" is not a plain formula. Use only numbers, names, arithmetic and functions such as exp; no assignments, lists, text or properties.`,
    );
  }

  private number(value: unknown): Expression {
    if (typeof value !== 'number' || !Number.isFinite(value)) throw this.notAllowed();
    return constant(new Complex(value));
  }

  private symbol(name: string): Expression {
    if (this.variables.includes(name)) return { type: 'variable', name };
    const value = CONSTANTS.get(name);
    if (value) return constant(value);
    const known = [...this.variables, 'i', 'pi', 'e'].join(', ');
    const remedy = FUNCTION_NAMES.includes(name)
      ? `It is a function: write ${name}(…).`
      : `The names known here are ${known}.`;
    const parameter = this.variables.includes('z')
      ? ` To use ${name} as a parameter, give it a value under "parameters".`
      : '';
    throw new InputError(
      'formula/unknown-name',
      `"${name}" in "${this.text}" has no value. ${remedy}${parameter}`,
    );
  }

  /** a < b < c. */
  private chain({ conditionals, params }: mathjs.RelationalNode): Expression {
    const nested = params.some(
      (param) => param.filter((part) => part.type === 'RelationalNode').length > 0,
    );
    // Middle operands are used twice, so nested chains would grow exponentially.
    if (nested) throw this.notAllowed();
    return conditionals
      .map((name, index) => this.apply(name, params.slice(index, index + 2)))
      .reduce((all, link) => ({ type: 'piecewise', name: 'and', operands: [all, link] }));
  }

  private apply(name: string, nodes: readonly mathjs.MathNode[]): Expression {
    if (!FUNCTION_NAMES.includes(name)) throw this.unknownFunction(name);
    const operands = nodes.map((node) => this.translate(node));
    const derived = DERIVED.get(name);
    const piecewise = PIECEWISE.get(name);
    if (ANALYTIC.has(name) && operands.length === 1) return call(name, operands[0]);
    if (derived?.length === operands.length) return derived(...operands);
    if (piecewise?.arity === operands.length) return { type: 'piecewise', name, operands };
    const arity = ANALYTIC.has(name) ? 1 : (derived?.length ?? piecewise?.arity);
    const wanted = arity === 1 ? 'one argument' : `${String(arity)} arguments`;
    throw new InputError(
      'formula/arguments',
      `${name} takes ${wanted}, but "${this.text}" gives it ${operands.length}. Check the commas.`,
    );
  }

  private unknownFunction(name: string): InputError {
    const remedy = this.variables.includes(name)
      ? `To multiply, write ${name}*(…).`
      : `The nearest known one is ${OTHER_SPELLINGS.get(name) ?? nearestName(name, FUNCTION_NAMES)}.`;
    return new InputError(
      'formula/unknown-function',
      `"${name}" in "${this.text}" is not a function that formulas may use. ${remedy}`,
    );
  }
}

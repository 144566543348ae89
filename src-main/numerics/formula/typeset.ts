/** A formula as TeX. It shows how the text was read, so brackets follow the tree and not the typing. */
import type * as mathjs from 'mathjs';
import { readSyntax } from './parse.js';

const OPTIONS = { parenthesis: 'auto', implicit: 'hide', handler };
const OPERATOR_NAMES = new Map([
  ['log', '\\log'],
  ['lambertW', 'W'],
]);

function texOf(node: mathjs.MathNode): string {
  return node.toTex(OPTIONS);
}

/** Nothing leaves the node to mathjs. */
function handler(node: mathjs.MathNode): string | undefined {
  if (node.type === 'SymbolNode')
    return (node as mathjs.SymbolNode).name.length === 1
      ? ` ${(node as mathjs.SymbolNode).name}`
      : undefined;
  if (node.type === 'OperatorNode') {
    const { fn, args }: { fn: string; args: mathjs.MathNode[] } = node as mathjs.OperatorNode;
    const base = args[0].type === 'SymbolNode' || args[0].type === 'ConstantNode';
    return fn === 'pow' && base ? `{${texOf(args[0])}}^{${texOf(args[1])}}` : undefined;
  }
  if (node.type !== 'FunctionNode') return undefined;
  const { fn, args } = node as mathjs.FunctionNode;
  if (fn.name === 'phi' && args.length === 2)
    return `\\varphi_{${texOf(args[0])}}\\left(${texOf(args[1])}\\right)`;
  const name = OPERATOR_NAMES.get(fn.name);
  return name && `${name}\\left(${args.map(texOf).join(', ')}\\right)`;
}

export function typeset(formula: string): string {
  return texOf(readSyntax(formula));
}

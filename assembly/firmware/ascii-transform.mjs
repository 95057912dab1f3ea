// Compiles `ascii('text')` to the address of that text's bytes, ended by a zero. An AssemblyScript
// string would take two bytes a character and a header of twenty, all of it RAM on a microcontroller.
// The compiler loads this file itself, which is why it is JavaScript.
import { CallExpression, IdentifierExpression, Node, Parser, Source } from 'assemblyscript';

/** @type {(call: CallExpression) => void} */
function replaceWithBytes(call) {
  const text = call.args[0]?.value;
  if (typeof text !== 'string') throw new Error(`ascii() takes a string literal: ${call.range.toString()}`);
  const parser = new Parser();
  parser.parseFile(`memory.data<u8>([${[...Buffer.from(text, 'latin1'), 0].join()}]);`, 'ascii.ts', true);
  const { expression, typeArguments, args } = parser.sources[0].statements[0].expression;
  Object.assign(call, { expression, typeArguments, args });
}

/** @type {(node: unknown) => void} */
function visit(node) {
  if (node instanceof CallExpression && node.expression instanceof IdentifierExpression) {
    if (node.expression.text === 'ascii') return replaceWithBytes(node);
  }
  const isBranch = Array.isArray(node) || (node instanceof Node && !(node instanceof Source));
  if (isBranch) Object.values(node).forEach(visit);
}

export default class AsciiTransform {
  /** @type {(parser: Parser) => void} */
  afterParse(parser) {
    for (const source of parser.sources) if (!source.isLibrary) visit(source.statements);
  }
}

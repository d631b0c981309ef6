import { InputError } from '../../core/errors.js';
import { compileExpression } from '../../core/expression/compile.js';
import { parseExpression } from '../../core/expression/parse.js';
import { EXPRESSION, type ValueType } from './values.js';

/** An expression as a function of these variables, in their order. */
export function formula(text: string, names: readonly string[]): (...values: number[]) => number {
  let given: number[] = [];
  const evaluate = compileExpression(parseExpression(text), {
    names,
    functions: [],
    variable(name) {
      const place = names.indexOf(name);
      return place < 0 ? undefined : () => given[place];
    },
    call: () => undefined,
  });
  return (...values) => {
    given = values;
    return evaluate();
  };
}

/** Some words, and then an expression in these variables. */
export function withFormula<T extends readonly unknown[]>(
  lead: ValueType<T>,
  count: number,
  names: readonly string[],
): ValueType<readonly [...T, string]> {
  return {
    syntax: `${lead.syntax} EXPRESSION`,
    parse(words, folder) {
      if (words.length <= count)
        throw new InputError(`expected ${lead.syntax}, and an expression in ${names.join(', ')}.`);
      const [first, text] = [lead.parse(words.slice(0, count), folder), EXPRESSION.parse(words.slice(count), folder)];
      formula(text, names);
      return [...first, text];
    },
    format: (value) => [...lead.format(value.slice(0, -1) as unknown as T), value.at(-1) as string],
  };
}

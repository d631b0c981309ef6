import { InputError, located, quoted } from '../../core/errors.js';
import type { Evaluator } from '../../core/expression/compile.js';
import type { EventView } from './event-view.js';
import { observable, type Scope } from './vocabulary.js';

/** An expression, and the line or flag that gave it. */
export interface LocatedExpression {
  readonly text: string;
  readonly where: string;
}

/** A scale in GeV. It throws at an event for which the expression gives none. */
export function compileScale({ text, where }: LocatedExpression, view: EventView, scope: Scope): Evaluator {
  const value = located(where, () => observable(text, view, scope));
  return () => {
    const scale = value();
    if (scale > 0 && scale < Infinity) return scale;
    const hint = Number.isNaN(scale)
      ? ' Does it name an object that the event lacks, or take the root or logarithm of a negative number?'
      : '';
    throw new InputError(
      `${where}: the scale ${quoted(text)} is ${scale} for an event, but must be positive and finite.${hint}`,
    );
  };
}

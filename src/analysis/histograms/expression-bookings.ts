/** Histograms that flags ask for. */
import { InputError, located, quoted } from '../../core/errors.js';
import { parseInteger, parseNumber } from '../../formats/text/number.js';
import { type Booking, type BookingList, checkedEdges, evenEdges } from './booking.js';

export interface HistogramOptions {
  /** Each `EXPR:BINS:LO:HI`, perhaps with `:log` after it; or `EXPR:EDGE,EDGE,...`. */
  readonly hist?: readonly string[];
  /** Each two of those, with `;` between them. */
  readonly hist2d?: readonly string[];
  /** Each `EXPR;` and then one of those: the mean of the first expression in the bins of the second. */
  readonly profile?: readonly string[];
  /** An expression that multiplies each row's weight in those histograms. */
  readonly weight?: string;
  /** Divide each histogram by its own total, outflows included. */
  readonly normalise?: boolean;
  /** Give the covariance of each one-dimensional histogram's bins. */
  readonly covariance?: boolean;
}

/** The expressions that fill the histogram at `place`. */
export interface ExpressionFill {
  readonly place: number;
  readonly flag: string;
  readonly x: string;
  readonly y?: string;
  readonly factor?: string;
}

export interface Axis {
  readonly expression: string;
  readonly edges: readonly number[];
}

function parseAxis(text: string): Axis {
  const [expression, ...rest] = text.split(':').map((part) => part.trim());
  if (rest.length === 1 && rest[0].includes(','))
    return { expression, edges: checkedEdges(rest[0].split(',').map((edge) => parseNumber(edge.trim()))) };
  const isLogarithmic = rest[3]?.toLowerCase() === 'log';
  if (rest.length !== (isLogarithmic ? 4 : 3))
    throw new InputError(
      "expected EXPR:BINS:LO:HI, as in 'pt(l1):50:0:100'. Add :log for logarithmic bins, or list the edges, as in 'ht:0,20,50,100'.",
    );
  return {
    expression,
    edges: evenEdges(parseInteger(rest[0]), parseNumber(rest[1]), parseNumber(rest[2]), isLogarithmic),
  };
}

function halves(text: string, example: string): string[] {
  const parts = text.split(';').map((part) => part.trim());
  if (parts.length === 2) return parts;
  throw new InputError(`expected two parts with ";" between them, as in '${example}'.`);
}

/** Books the `named` axes and then those of the flags. A second histogram of one name is numbered. */
export function bookExpressions(
  list: BookingList,
  named: readonly (Axis & { readonly name: string })[],
  options: HistogramOptions,
): ExpressionFill[] {
  const { normalise, covariance, weight } = options;
  const fills: ExpressionFill[] = [];
  const free = (name: string): string => {
    let number = 1;
    while (list.has(number === 1 ? name : `${name} #${number}`)) number++;
    return number === 1 ? name : `${name} #${number}`;
  };
  const book = (booking: Booking, fill: Omit<ExpressionFill, 'place'>): number => {
    const place = list.add({ ...booking, name: free(booking.name) });
    fills.push({ place, factor: weight, ...fill });
    return place;
  };
  const each = (flag: string, texts: readonly string[] | undefined, action: (text: string) => void): void => {
    for (const text of texts ?? []) located(`${flag} ${quoted(text)}`, () => action(text));
  };
  for (const { name, expression, edges } of named)
    book({ name, edges, normalise, covariance }, { flag: '--analysis', x: expression });
  each('--hist', options.hist, (text) => {
    const { expression, edges } = parseAxis(text);
    book({ name: expression, edges, normalise, covariance }, { flag: '--hist', x: expression });
  });
  each('--hist2d', options.hist2d, (text) => {
    const [x, y] = halves(text, 'pt(l1):20:0:100;eta(l1):10:-2.5:2.5').map(parseAxis);
    const labels = { xLabel: x.expression, yLabel: y.expression };
    book(
      { name: `${x.expression} and ${y.expression}`, edges: x.edges, yEdges: y.edges, labels, normalise },
      { flag: '--hist2d', x: x.expression, y: y.expression },
    );
  });
  each('--profile', options.profile, (text) => {
    const [mean, axis] = halves(text, 'njets;ht:20:0:500');
    const { expression: x, edges } = parseAxis(axis);
    const name = free(`${mean} by ${x}`);
    // Where the first expression has no value, neither has 0 times it, and the row is in neither sum.
    const [first, second] = [`(${mean})`, `(1 + 0*(${mean}))`].map((factor) =>
      book(
        { name, edges, isHidden: true },
        { flag: '--profile', x, factor: weight ? `(${weight})*${factor}` : factor },
      ),
    );
    list.divide({ name, kind: 'profile', first, second, labels: { xLabel: x, yLabel: `mean ${mean}` } });
  });
  return fills;
}

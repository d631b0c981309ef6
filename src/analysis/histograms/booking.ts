import { range } from '../../core/collections.js';
import { InputError, located, quoted } from '../../core/errors.js';
import { parseInteger, parseNumber } from '../../formats/text/number.js';

export interface Booking {
  /** An expression; also the histogram's name. */
  readonly name: string;
  readonly expression: string;
  readonly edges: readonly number[];
}

const MAX_BINS = 100_000;

function parseBooking(text: string): Omit<Booking, 'name'> {
  const [expression, ...rest] = text.split(':').map((part) => part.trim());
  const isLogarithmic = rest[3]?.toLowerCase() === 'log';
  if (rest.length !== (isLogarithmic ? 4 : 3))
    throw new InputError("expected EXPR:BINS:LO:HI, as in 'pt(l1):50:0:100'. Add :log for logarithmic bins.");
  const [bins, low, high] = [parseInteger(rest[0]), parseNumber(rest[1]), parseNumber(rest[2])];
  if (bins < 1 || bins > MAX_BINS) throw new InputError(`expected 1 to ${MAX_BINS} bins, found ${bins}.`);
  if (isLogarithmic && low <= 0) throw new InputError('logarithmic bins must start above zero.');
  const edge = (i: number): number =>
    isLogarithmic ? low * (high / low) ** (i / bins) : (low * (bins - i) + high * i) / bins;
  const edges = [low, ...range(bins - 1).map((i) => edge(i + 1)), high];
  if (edges.some((value, i) => i > 0 && !(value > edges[i - 1])))
    throw new InputError(`the upper edge, ${high}, must lie above the lower one, ${low}.`);
  return { expression, edges };
}

/** Reads `EXPR:BINS:LO:HI` or `EXPR:BINS:LO:HI:log`. A second histogram of one expression is numbered. */
export function parseBookings(texts: readonly string[]): Booking[] {
  const bookings = texts.map((text) => located(`--hist ${quoted(text)}`, () => parseBooking(text)));
  return bookings.map((booking, k) => {
    const earlier = bookings.slice(0, k).filter(({ expression }) => expression === booking.expression).length;
    return { ...booking, name: earlier === 0 ? booking.expression : `${booking.expression} #${earlier + 1}` };
  });
}

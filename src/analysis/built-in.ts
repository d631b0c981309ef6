/** The analyses that `--analysis` names. */
import { evenSteps, range, sum } from '../core/collections.js';
import { InputError, quoted, suggestion } from '../core/errors.js';
import type { Tables } from '../core/table.js';
import type { Axis } from './histograms/expression-bookings.js';
import type { Histogram } from './histograms/histogram.js';

export interface BuiltInAnalysis {
  readonly bookings: readonly (Axis & { readonly name: string })[];
  /** From its own histograms, in order. */
  tables?(histograms: readonly Histogram[]): Tables;
}

const MOST_JETS = 5;
/** −ln y, in ALEPH's bins: Eur. Phys. J. C 35 (2004) 457. */
const RESOLUTION_EDGES = evenSteps(50, 1, 0.2);

/** The share of events with n jets at y_cut is P(y_{n,n+1} < y_cut) − P(y_{n−1,n} < y_cut). Its error is binomial. */
function jetRates(histograms: readonly Histogram[]): Tables {
  const cumulative = histograms.map(({ underflow, overflow, values, errors }) => {
    const contents = [
      underflow,
      ...values.map((value, bin) => ({ value: 0.2 * value, error: 0.2 * errors[bin] })),
      overflow,
    ];
    const total = sum(contents.map(({ value }) => value));
    const above = RESOLUTION_EDGES.map((_, edge) => sum(contents.slice(0, edge + 1).map(({ value }) => value)) / total);
    return { above, effective: total ** 2 / sum(contents.map(({ error }) => error ** 2)) };
  });
  const rows = range(MOST_JETS - 1).flatMap((k) =>
    RESOLUTION_EDGES.map((log, edge) => {
      const share = (cumulative[k - 1]?.above[edge] ?? 1) - cumulative[k].above[edge];
      return [k + 2, Math.exp(-log), share, Math.sqrt(Math.abs(share * (1 - share)) / cumulative[k].effective)];
    }),
  );
  return { jet_rates: { columns: ['jets', 'y_cut', 'value', 'error'], rows } };
}

const ANALYSES = new Map<string, BuiltInAnalysis>(
  Object.entries({
    'boson-pt': {
      bookings: [
        {
          name: 'boson-pt',
          expression: 'pt(boson)',
          edges: [...evenSteps(10, 0, 2), 25, 30, 36, 42, 48, 57, 70, 85, 105, 150, 200, 300, 550],
        },
        { name: 'boson-y', expression: 'y(boson)', edges: evenSteps(20, -5, 0.5) },
      ],
    },
    thrust: { bookings: [{ name: 'thrust', expression: 'thrust', edges: [...evenSteps(41, 0.58, 0.01), 1 + 1e-12] }] },
    'jet-rates': {
      bookings: range(MOST_JETS - 1).map((k) => ({
        name: `-ln(y${k + 2}${k + 3})`,
        expression: `-ln(y${k + 2}${k + 3})`,
        edges: RESOLUTION_EDGES,
      })),
      tables: jetRates,
    },
  }),
);

export function builtInAnalysis(name: string): BuiltInAnalysis {
  const found = ANALYSES.get(name.toLowerCase());
  if (found === undefined)
    throw new InputError(
      `--analysis: no analysis is called ${quoted(name)}. ${suggestion(name, ANALYSES.keys())} A script is a .ts or .js file.`,
    );
  return found;
}

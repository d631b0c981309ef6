/** The workers' share of filling a grid: all but the sums themselves, whose order must not depend on the threads. */
import { InputError } from '../../core/errors.js';
import { isHadron } from '../../generator/model/particles.js';
import type { Fills } from '../histograms/fills.js';
import { centralScales, type ReweighterSettings } from '../reweighting/reweighter.js';
import { type Reweightable, SLOT_IDS, TermTable, UNIT } from '../reweighting/term-table.js';
import { flattening, LEAST_SCALE, LEAST_X, MOST_SCALE, scalePlace, xPlace } from './nodes.js';

/** The slot of a beam that is no hadron. */
export const NO_DENSITY = SLOT_IDS.length;

export interface GridTerms extends Pick<TermTable, 'offsets' | 'mur' | 'muf' | 'first' | 'second' | 'n' | 'slot'> {
  /** By density: its place among the nodes, and one over its flattening. */
  readonly places: Float64Array;
  readonly steepening: Float64Array;
  /** By row. */
  readonly scalePlaces: Float64Array;
  /** c0, cR, cF and cRR. */
  readonly coefficients: readonly Float64Array[];
  /** By histogram. */
  readonly fills: readonly (Pick<Fills, 'source' | 'slot' | 'factor'> & { readonly slots: number })[];
}

/**
 * The histogram `selected` holds the cross section. Its grid gets only what the first histogram's lacks of that, which is mostly
 * nothing.
 */
export function gridTermCollector(
  settings: ReweighterSettings,
  selected: number,
): (batch: Reweightable, sample: number, fills: readonly Fills[]) => GridTerms {
  const table = new TermTable();
  const scales = settings.samples.map((context) => centralScales(context, settings));
  return (batch, sample, all) => {
    const { beams } = settings.samples[sample].scope;
    const { mur, muf: given } = scales[sample](batch);
    const muf = beams.some(isHadron) ? given : mur;
    const { entries, densities, x } = table.load(batch, { beams, mur, muf: given, alphasPower: settings.alphasPower });
    const outside = (what: string): InputError =>
      new InputError(
        `--grid: an event has ${what}, but a grid holds x from ${LEAST_X} and scales from ${LEAST_SCALE} to ${MOST_SCALE} GeV.`,
      );
    const scalePlaces = new Float64Array(entries);
    for (let row = 0; row < entries; row++) {
      if (!(muf[row] >= LEAST_SCALE && muf[row] <= MOST_SCALE))
        throw outside(`a scale of ${muf[row].toPrecision(3)} GeV`);
      scalePlaces[row] = row > 0 && muf[row] === muf[row - 1] ? scalePlaces[row - 1] : scalePlace(muf[row]);
    }
    const [places, steepening] = [new Float64Array(densities), new Float64Array(densities).fill(1)];
    for (let k = 1; k < densities; k++) {
      if (!(x[k] >= LEAST_X && x[k] <= 1)) throw outside(`x = ${x[k].toPrecision(3)}`);
      places[k] = xPlace(x[k]);
      steepening[k] = 1 / flattening(x[k]);
    }
    const fills = all.map(({ size, source, slot, factor, slots }) => ({
      source: source.slice(0, size),
      slot: slot.slice(0, size),
      factor: factor.slice(0, size),
      slots,
    }));
    if (selected > 0) fills[selected] = remainder(fills[selected], fills[0], entries);
    const terms = table.offsets[entries];
    const [first, second, n] = [table.first, table.second, table.n].map((column) => column.slice(0, terms));
    const slot = table.slot.slice(0, densities).fill(NO_DENSITY, UNIT, UNIT + 1);
    const coefficients = [table.c0, table.cR, table.cF, table.cRR].map((column) => column.slice(0, terms));
    return {
      offsets: table.offsets.slice(0, entries + 1),
      mur: mur.slice(),
      muf: muf.slice(),
      first,
      second,
      n,
      slot,
      places,
      steepening,
      scalePlaces,
      coefficients,
      fills,
    };
  };
}

type Filled = GridTerms['fills'][number];

function remainder(whole: Filled, part: Filled, rows: number): Filled {
  const left = new Float64Array(rows);
  for (let k = 0; k < whole.source.length; k++) left[whole.source[k]] += whole.factor[k];
  for (let k = 0; k < part.source.length; k++) left[part.source[k]] -= part.factor[k];
  const kept: number[] = [];
  for (let row = 0; row < rows; row++) if (left[row] !== 0) kept.push(row);
  return {
    source: Int32Array.from(kept),
    slot: new Int32Array(kept.length).fill(1),
    factor: Float64Array.from(kept, (row) => left[row]),
    slots: whole.slots,
  };
}

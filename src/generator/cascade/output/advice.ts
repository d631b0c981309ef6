/** What the user must know about a cascade that has run. */
import { sum } from '../../../core/collections.js';
import type { CascadeSettings } from '../settings.js';
import { livedSpans } from './rates.js';
import { SPAN, type Tally, TOTAL } from './tally.js';

/** Fewer collisions than this give no mean free path. */
const LEAST_COLLISIONS = 100;
/** The cap on Λ is reported once it holds for this share of the region. */
const CAPPED_SHARE = 0.01;
const REPEATED_SHARE = 0.1;

function roundedDown(value: number): number {
  const unit = 10 ** (Math.floor(Math.log10(value)) - 1);
  return Number((unit * Math.floor(value / unit)).toPrecision(2));
}

/**
 * A cell's length is held against the mean free path of the region, over the whole run. The default cells are allowed the transport
 * path, which is what sets their error, and is longer where angles are small.
 */
function cellWarnings(settings: CascadeSettings, tally: Tally): string[] {
  const { shape, clock, cell, cellEta, isUniform, method, ownCells } = settings;
  const spans = livedSpans(settings, tally);
  const total = sum(spans.map(({ collisions }) => collisions));
  if (method === 'geometric' || !(total > Math.sqrt(LEAST_COLLISIONS) * tally.countError(total))) return [];
  const over = (entry: number): number => sum(spans.map(({ span }) => span[entry]));
  const [exposure, transport] = [over(SPAN.gluons) + over(SPAN.quarks), (1.5 * over(SPAN.deflection)) / total];
  const hasRapidity = shape.kind === 'tube' || (shape.kind === 'open' && clock === 'tau');
  const sizes = [
    {
      key: 'cell',
      value: cell,
      ratio: (2 * total * (cell ?? 0)) / exposure,
      effect: isUniform ? 'which does no harm only while the matter is uniform' : 'which adds viscosity',
    },
    {
      key: 'cell_eta',
      value: cellEta,
      ratio: hasRapidity ? (2 * over(SPAN.time) * cellEta) / exposure : 0,
      effect: 'which adds viscosity',
    },
  ];
  return sizes
    .filter(({ key, ratio }) => ratio * (ownCells.includes(key) ? 1 : transport) > 1)
    .map(
      ({ key, value = 0, ratio, effect }) =>
        `With CASCADE ${key} ${value} a cell is ${ratio.toPrecision(3)} mean free paths long, ${effect}. Use ${key} ${roundedDown((0.9 * value) / ratio)} or less.`,
    );
}

export function advice(settings: CascadeSettings, tally: Tally): string[] {
  const { model, clock, surface, lastClock } = settings;
  const { totals } = tally;
  const over = (entry: number): number => sum(livedSpans(settings, tally).map(({ span }) => span[entry]));
  const capped = over(SPAN.capped) / over(SPAN.medium);
  const collisions = sum(totals.subarray(TOTAL.collisions));
  const [lost, repeated] = [TOTAL.excess, TOTAL.repeats].map((entry) => totals[entry] / collisions);
  return [
    ...cellWarnings(settings, tally),
    ...(repeated > REPEATED_SHARE && collisions > LEAST_COLLISIONS
      ? [
          `${Math.round(100 * repeated)}% of the collisions were among partons that had just met, which slows equilibration. Use more test particles.`,
        ]
      : []),
    ...(totals[TOTAL.overshoots] > 0
      ? [
          `${totals[TOTAL.overshoots]} collisions overshot the bound that they were drawn from, which was then raised. About ${(100 * lost).toPrecision(1)}% of all collisions are missing for that.`,
        ]
      : []),
    ...(model.kind === 'pqcd' && model.element !== 'none' && capped > CAPPED_SHARE
      ? [
          `For ${Math.round(100 * capped)}% of the region the mean free path is above CASCADE longest_path, ${model.longestPath} fm, which the LPM cut took in its place.`,
        ]
      : []),
    ...(clock === 't' && surface === 'tau'
      ? [
          `Collisions end at t = ${lastClock.toPrecision(3)} fm, when the region is complete. Partons outside it fly freely from then on.`,
        ]
      : []),
  ];
}

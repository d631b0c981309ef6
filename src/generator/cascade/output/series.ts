/** The state of the region against time. */
import { range, sum } from '../../../core/collections.js';
import { type Row, type Tables, tableOf } from '../../../core/table.js';
import { thermalDensity } from '../isotropic.js';
import { FLOW_SUMS, landauFrame } from '../medium.js';
import { gluonStates, QUARK_STATES } from '../models.js';
import type { CascadeSettings } from '../settings.js';
import { ALL, BOTH, GROUPS, QUARKS, RING_SIZE, RINGS, ratio, SPECIES, type Tally, TOTAL } from './tally.js';

/** From the sums of a mean event at a time. */
type Measure = (sums: Float64Array, time: number) => Row;

/** Each value is followed by its error, from leaving out one group at a time. */
function measured({ series, width, totals }: Tally, place: number, time: number, measure: Measure): Row {
  const groups = range(GROUPS).map((group) => series.subarray((place * GROUPS + group) * width).subarray(0, width));
  const [total, norm] = [groups[0].map((_, k) => sum(groups.map((group) => group[k]))), ratio(1, totals[TOTAL.events])];
  const others = groups.map((group) =>
    measure(
      total.map((value, k) => (norm * (value - group[k]) * GROUPS) / (GROUPS - 1)),
      time,
    ),
  );
  const entries = Object.entries(
    measure(
      total.map((value) => norm * value),
      time,
    ),
  ).flatMap(([name, value]) => [
    [name, value],
    [`${name}_error`, Math.sqrt(((GROUPS - 1) / GROUPS) * sum(others.map((other) => (other[name] - value) ** 2)))],
  ]);
  return Object.fromEntries(entries);
}

function volumeOf({ shape, surface, watch }: CascadeSettings, time: number, r = 0): number {
  if (shape.kind === 'box') return shape.size ** 3;
  const ring =
    Math.PI *
    (shape.kind === 'tube' ? shape.radius ** 2 : (r + watch.radius) ** 2 - Math.max(0, r - watch.radius) ** 2);
  if (shape.kind === 'slice') return time * (shape.size === undefined ? ring : shape.size ** 2);
  return 2 * time * ring * (surface === 'tau' ? watch.rapidity : Math.tanh(watch.rapidity));
}

const both = (sums: Float64Array, entry: number): number => sums[entry] + sums[QUARKS + entry];

const state = (number: number, energy: number, pressure: number, volume: number): Row => ({
  density: ratio(number, volume),
  energy_density: ratio(energy, volume),
  temperature: ratio(energy, 3 * number),
  anisotropy: ratio(2 * pressure, energy - pressure),
});

/** A ring in its Landau frame. Ring 0 is the region. */
function ringState(settings: CascadeSettings, ring: number): Measure {
  return (sums, time) => {
    const own = sums.subarray(RINGS + ring * RING_SIZE);
    const { number, energy, velocity } = landauFrame(own);
    return {
      ...state(number, energy, own[FLOW_SUMS], volumeOf(settings, time, settings.watch.radii[ring - 1])),
      velocity: ratio(velocity, 1),
    };
  };
}

function regionState(settings: CascadeSettings): Measure {
  if (settings.watch.radii.length > 0) return ringState(settings, 0);
  return (sums, time) => ({
    ...state(
      both(sums, SPECIES.number),
      both(sums, SPECIES.energy),
      both(sums, SPECIES.pressure),
      volumeOf(settings, time),
    ),
    momentum_anisotropy: ratio(2 * both(sums, SPECIES.along), both(sums, SPECIES.across)),
  });
}

/** Xu and Greiner (2005), eqs. (37) to (39). */
function chemistry(settings: CascadeSettings): Measure {
  const { model, flavours } = settings;
  const species = (name: string, own: Float64Array, states: number, time: number): Row => {
    const temperature = ratio(own[SPECIES.energy], 3 * own[SPECIES.number]);
    return {
      [`${name}_number`]: own[SPECIES.number],
      [`${name}_temperature`]: temperature,
      [`${name}_fugacity`]: ratio(own[SPECIES.number], volumeOf(settings, time) * thermalDensity(states, temperature)),
      [`${name}_momentum_anisotropy`]: ratio(2 * own[SPECIES.along], own[SPECIES.across]),
    };
  };
  return (sums, time) => ({
    ...species('gluon', sums, gluonStates(model), time),
    ...(flavours > 0 && species('quark', sums.subarray(QUARKS), QUARK_STATES * flavours, time)),
  });
}

/** Each is 1 in equilibrium. */
const moments: Measure = (sums) => {
  const number = both(sums, SPECIES.number);
  const temperature = both(sums, SPECIES.energy) / (3 * number);
  const over = (entry: number, thermal: number): number => ratio(sums[BOTH + entry], number * thermal);
  return {
    moment_2: over(ALL.square, 12 * temperature ** 2),
    moment_3: over(ALL.cube, 60 * temperature ** 3),
    moment_4: over(ALL.fourth, 360 * temperature ** 4),
    moment_inverse: over(ALL.inverse, 0.5 / temperature),
  };
};

function midrapidity({ shape, watch }: CascadeSettings): Measure {
  const width = shape.kind === 'slice' ? 1 : 2 * watch.rapidity;
  return (sums) => ({
    dn_dy: sums[BOTH + ALL.central] / width,
    det_dy: sums[BOTH + ALL.transverse] / width,
    ...(shape.kind === 'open' && { v2: ratio(sums[BOTH + ALL.elliptic], sums[BOTH + ALL.central]) }),
  });
}

/** −d ln T/d ln t between the neighbouring times; and the energy density over the first, beside that of an ideal fluid. */
function cooling({ times, hasStart }: CascadeSettings, series: readonly Row[], k: number): Row {
  const [before, after] = [Math.max(0, k - 1), Math.min(times.length - 1, k + 1)];
  const [{ energy_density: first }, { energy_density: energy }] = [series[0], series[k]];
  return {
    cooling_exponent: ratio(
      Math.log(series[before].temperature / series[after].temperature),
      Math.log(times[after] / times[before]),
    ),
    ...(hasStart && { energy_ratio: ratio(energy, first), ideal_energy_ratio: (times[0] / times[k]) ** (4 / 3) }),
  };
}

export function seriesTables(settings: CascadeSettings, tally: Tally): Tables {
  const { shape, surface, times, watch } = settings;
  const rows = (measure: Measure, label: Row = {}): Row[] =>
    times.map((time, k) => ({ ...label, [surface]: time, ...measured(tally, k, time, measure) }));
  const series = rows(regionState(settings));
  const common = { series: tableOf(series), chemistry: tableOf(rows(chemistry(settings))) };
  if (shape.kind === 'box') return { ...common, moments: tableOf(rows(moments)) };
  return {
    ...common,
    cooling: tableOf(times.map((time, k) => ({ [surface]: time, ...cooling(settings, series, k) }))),
    midrapidity: tableOf(rows(midrapidity(settings))),
    ...(watch.radii.length > 0 && {
      profile: tableOf(watch.radii.flatMap((r, k) => rows(ringState(settings, k + 1), { r }))),
    }),
  };
}

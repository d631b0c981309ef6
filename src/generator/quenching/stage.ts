/** Takes the events of a chunk through one fluid, or each through its own. */
import { range } from '../../core/collections.js';
import { BOTTOM, GLUON } from '../../core/constants.js';
import { type Counters, count } from '../../core/counters.js';
import { type Particles, POSITION_FIELDS, particleFields, STATUS } from '../../core/event-batch.js';
import { firstAbove } from '../../core/numerics/search.js';
import { ParticleList } from '../../core/particle-list.js';
import { RandomStream } from '../../core/random/stream.js';
import type { KernelPath } from '../../core/simd/machine.js';
import type { Stage } from '../card/subject.js';
import { type CollisionSettings, collisions } from '../hydro/collisions.js';
import { evolve } from '../hydro/evolve.js';
import { surfaceSums } from '../hydro/readings.js';
import { countOpenSurface } from '../hydro/troubles.js';
import type { InitialState } from '../nuclei/initial-states.js';
import { GROUPS } from '../observables/jackknife.js';
import { type EmissionSettings, emit } from '../particlization/emission.js';
import type { QuenchingKeys } from './block.js';
import { type Jet, Jets } from './jets.js';
import { FLUIDS, groupSize, HOT, REGULATED, Spectra, SURFACE_ENERGY } from './spectra.js';

interface QuenchingSettings {
  readonly keys: QuenchingKeys;
  readonly fluids: CollisionSettings;
  readonly emission?: EmissionSettings;
  readonly path: KernelPath;
}

/** The status of a parton that has lost all its momentum. It keeps that of its start. */
const ABSORBED = 110;

/** Draws the place of a binary collision, in the fluid's coordinates. */
function vertexSampler({ binary, centre }: InitialState, random: RandomStream): () => readonly number[] {
  const { x, y, weight } = binary();
  const cumulative = Float64Array.from(weight);
  for (let k = 1; k < cumulative.length; k++) cumulative[k] += cumulative[k - 1];
  return () => {
    const k = firstAbove(cumulative, random.next() * cumulative[cumulative.length - 1]);
    return [x[k] - centre[0], y[k] - centre[1]];
  };
}

function partonsOf(
  { offsets, id, status, px, py, pz }: Particles,
  row: number,
  [x, y]: readonly number[],
): (Jet & { place: number })[] {
  const jets = [];
  for (let place = offsets[row]; place < offsets[row + 1]; place++) {
    const pt = Math.sqrt(px[place] ** 2 + py[place] ** 2);
    if (status[place] !== STATUS.final || !(pt > 0) || !(id[place] === GLUON || Math.abs(id[place]) <= BOTTOM))
      continue;
    jets.push({
      place,
      isGluon: id[place] === GLUON,
      pt,
      rapidity: Math.asinh(pz[place] / pt),
      x,
      y,
      cos: px[place] / pt,
      sin: py[place] / pt,
    });
  }
  return jets;
}

function slow(list: ParticleList, k: number, share: number): void {
  if (share === 0) list.status[k] = ABSORBED;
  if (share === 0 || share === 1) return;
  for (const column of [list.px, list.py, list.pz]) column[k] *= share;
  list.e[k] = Math.sqrt(list.px[k] ** 2 + list.py[k] ** 2 + list.pz[k] ** 2 + list.m[k] ** 2);
}

export function createQuenchingStage({ keys, fluids, emission, path }: QuenchingSettings): Stage {
  const [collide, spectra, size, list] = [
    collisions(fluids, true),
    new Spectra(keys),
    groupSize(keys),
    new ParticleList(),
  ];
  const cross = (
    from: Particles,
    rows: readonly number[],
    weights: Float64Array,
    number: number,
    sums: Float64Array,
    counters: Counters,
  ): void => {
    const { state, setup } = collide(number);
    const drawVertex = vertexSampler(state, new RandomStream(fluids.seeding, 'quenching', number));
    const vertices = rows.map(drawVertex);
    const events = rows.map((row, k) => partonsOf(from, row, vertices[k]));
    const jets = new Jets(events.flat(), keys);
    const evolution = evolve({ ...setup, maps: [] }, path, jets.visit);
    countOpenSurface(evolution, counters);
    count(
      counters,
      '{} fluids had more binary collisions than the bound that they were drawn with. Raise NUCLEI samples.',
      Number(fluids.mostCollisions > 0 && state.collisions > fluids.mostCollisions),
    );
    sums[FLUIDS]++;
    sums[HOT] += evolution.hotCells;
    sums[REGULATED] += evolution.regulated;
    if (evolution.surface) sums[SURFACE_ENERGY] += surfaceSums(evolution.surface).energy;
    let done = 0;
    for (const [k, row] of rows.entries()) {
      const [first, losses] = [list.size - from.offsets[row], jets.losses.subarray(done, done + events[k].length)];
      done += losses.length;
      spectra.add(sums, events[k], losses, weights[row], evolution.eventPlane);
      for (let place = from.offsets[row]; place < from.offsets[row + 1]; place++) {
        const at = list.copy(from, place);
        list.vx[at] += vertices[k][0];
        list.vy[at] += vertices[k][1];
      }
      for (const [j, { place, pt }] of events[k].entries()) slow(list, first + place, 1 - losses[j] / pt);
      const hadrons = emission && emit(emission, evolution.surface, number, counters).particles;
      for (let place = 0; hadrons && place < hadrons.offsets[1]; place++) list.copy(hadrons, place);
      list.endRow();
    }
  };
  return (batch, chunk, counters, report) => {
    const [from, rows, tally] = [
      batch.particles as Particles,
      range(batch.weight.length),
      new Float64Array(GROUPS * size),
    ];
    for (const own of keys.feed || emission ? rows.map((row) => [row]) : [rows]) {
      const number = keys.feed || emission ? (chunk.firstRow ?? chunk.firstEvent) + own[0] : chunk.index;
      cross(from, own, batch.weight, number, tally.subarray((number % GROUPS) * size), counters);
    }
    report?.(tally);
    const fields = new Set([
      ...particleFields(from).filter((name) => name !== 'mothers'),
      ...POSITION_FIELDS,
      ...(emission ? (['weight'] as const) : []),
    ]);
    // The terms are those of the momenta before the loss.
    const { terms: _, ...rest } = batch;
    return { ...rest, particles: list.take(rows.length, [...fields]) };
  };
}

/** Takes each event's final partons through the cascade. */
import { GLUON } from '../../core/constants.js';
import { type Counters, count } from '../../core/counters.js';
import { InputError } from '../../core/errors.js';
import { type Particles, POSITION_FIELDS, STATUS } from '../../core/event-batch.js';
import { ParticleList } from '../../core/particle-list.js';
import { RandomStream, type Seeding } from '../../core/random/stream.js';
import type { Stage } from '../card/subject.js';
import { Flight } from './flight.js';
import { GeometricCascade } from './geometric.js';
import { reactionsOf } from './models.js';
import { Recorder } from './output/recorder.js';
import { Tally } from './output/tally.js';
import { Partons, TEST_PARTICLE_FIELDS } from './partons.js';
import type { CascadeSettings } from './settings.js';
import { StochasticCascade } from './stochastic.js';
import { holds } from './vessels.js';

interface StageSettings {
  readonly settings: CascadeSettings;
  readonly seeding: Seeding;
  /** Whether the number of test particles is that of each event's weights. */
  readonly followsWeights: boolean;
}

/** Steps in τ start once this share of the partons is there, since the first can be arbitrarily early. */
const FIRST_SHARE = 1e-3;
/** A mass below this share of the energy is rounding. */
const MASSLESS = 1e-4;

/** The final partons of one row, and what becomes of its other particles. */
function chosen(from: Particles, row: number, flavours: number, list: ParticleList, counters: Counters): number[] {
  const partons: number[] = [];
  for (let k = from.offsets[row]; k < from.offsets[row + 1]; k++) {
    const id = Math.abs(from.id[k]);
    if (from.status[k] !== STATUS.final)
      count(counters, 'The cascade left out {} entries that are not final: beams, histories or earlier times.', 1);
    else if ((id === GLUON || (id > 0 && id <= flavours)) && from.px[k] ** 2 + from.py[k] ** 2 + from.pz[k] ** 2 > 0)
      partons.push(k);
    else {
      const at = list.copy(from, k);
      list.mother1[at] = list.mother2[at] = list.colour[at] = list.anticolour[at] = 0;
      count(
        counters,
        `{} final particles are at rest, or neither gluons nor quarks of the ${flavours} CASCADE flavours. They are stored unchanged, and are in no table.`,
        1,
      );
    }
  }
  return partons;
}

/** A parton whose weight is that of several test particles becomes so many. */
function load(
  from: Particles,
  places: readonly number[],
  settings: CascadeSettings,
  event: bigint,
  counters: Counters,
): Partons {
  const { testParticles, shape, clock, mostPartons, where } = settings;
  const copiesOf = (k: number): number => (from.weight?.[k] ?? 1) * testParticles;
  const refusal = (reason: string): InputError => new InputError(`${where}: event ${event}: ${reason}`);
  const total = Math.round(places.reduce((sum, k) => sum + copiesOf(k), 0));
  if (total > mostPartons)
    throw refusal(`its ${total} test particles would not fit in memory, which holds ${mostPartons}. Use fewer.`);
  if (from.vt === undefined)
    count(counters, '{} partons have no position, so they start at the origin.', places.length);
  const partons = new Partons();
  partons.reserve(total);
  const [x, p, columns] = [new Float64Array(4), new Float64Array(4), POSITION_FIELDS.map((name) => from[name])];
  for (const k of places) {
    const copies = Math.round(copiesOf(k));
    if (!(copies >= 1 && Math.abs(copiesOf(k) / copies - 1) < 1e-6))
      throw refusal(
        `a parton of weight ${from.weight?.[k]} is no whole number of test particles of weight 1/${testParticles}. Set CASCADE test_particles to suit.`,
      );
    for (let mu = 0; mu < 4; mu++) x[mu] = columns[mu]?.[k] ?? 0;
    p[1] = from.px[k];
    p[2] = from.py[k];
    p[3] = from.pz[k];
    p[0] = Math.sqrt(p[1] * p[1] + p[2] * p[2] + p[3] * p[3]);
    if (!Number.isFinite(p[0] + x[0] + x[1] + x[2] + x[3]))
      throw refusal('a parton has no finite momentum or position.');
    if (!holds(shape, x))
      throw refusal(
        `a parton at (t, x, y, z) = (${x.join(', ')}) fm is outside the card's ${shape.kind === 'slice' ? 'Bjorken flow' : shape.kind}.`,
      );
    if (clock === 'tau' && !(x[0] > Math.abs(x[3])))
      throw refusal(`a parton at t = ${x[0]} fm and z = ${x[3]} fm has no proper time. Use "clock t".`);
    if (Math.abs(from.e[k] - p[0]) > MASSLESS * p[0])
      count(counters, '{} partons had a mass. The cascade kept their momenta, and lowered their energies.', 1);
    for (let copy = 0; copy < copies; copy++) {
      const at = partons.add();
      for (let mu = 0; mu < 4; mu++) {
        partons.x[4 * at + mu] = x[mu];
        partons.p[4 * at + mu] = p[mu];
      }
      partons.id[at] = from.id[k];
    }
  }
  return partons;
}

function evolve(settings: CascadeSettings, partons: Partons, recorder: Recorder, random: RandomStream): void {
  const flight = new Flight(settings, recorder);
  const reactions = reactionsOf(settings.model, random);
  const { x, id, next, size } = partons;
  const births = new Float64Array(size);
  for (let k = 0; k < size; k++) {
    births[k] = flight.clockOf(x, 4 * k);
    next[k] = flight.firstAfter(x, 4 * k);
    if (next[k] < settings.times.length) continue;
    recorder.unborn(partons, k);
    id[k] = 0;
  }
  const start =
    settings.clock === 'tau'
      ? births.sort()[Math.floor(FIRST_SHARE * size)]
      : births.reduce((a, b) => Math.min(a, b), Infinity);
  if (settings.method === 'geometric') new GeometricCascade(settings, partons, flight, reactions, recorder).run(start);
  else new StochasticCascade(settings, partons, flight, reactions, recorder, random).run(start);
  flight.finish(partons);
}

export function createCascadeStage({ settings, seeding, followsWeights }: StageSettings): Stage {
  return (batch, chunk, counters, report) => {
    const [from, rows] = [batch.particles as Particles, batch.weight.length];
    const [list, tally, random] = [
      new ParticleList(),
      new Tally(settings),
      new RandomStream(seeding, 'cascade', chunk.index),
    ];
    for (let row = 0; row < rows; row++) {
      const places = chosen(from, row, settings.flavours, list, counters);
      const own = followsWeights
        ? { ...settings, testParticles: Math.max(1, Math.round(1 / (from.weight?.[places[0]] || 1))) }
        : settings;
      evolve(
        own,
        load(from, places, own, batch.event[row], counters),
        new Recorder(own, tally, batch.weight[row], list),
        random,
      );
      list.endRow();
    }
    report?.(tally.sums);
    return { ...batch, particles: list.take(rows, TEST_PARTICLE_FIELDS) };
  };
}

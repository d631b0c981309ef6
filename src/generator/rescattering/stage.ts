/** Takes each event's final hadrons through the cascade. */
import { groupBy, range } from '../../core/collections.js';
import { type Counters, count } from '../../core/counters.js';
import { InputError } from '../../core/errors.js';
import { type Particles, POSITION_FIELDS, particleFields, STATUS } from '../../core/event-batch.js';
import { wrapped } from '../../core/numerics/periodic.js';
import { ParticleList } from '../../core/particle-list.js';
import { isComposite } from '../../core/pdg-codes.js';
import { RandomStream, type Seeding } from '../../core/random/stream.js';
import type { Hadron } from '../../formats/hadrons/hadron.js';
import type { Stage } from '../card/subject.js';
import { CHANNELS, type RescatteringKeys } from './block.js';
import { COUNTS, displaced, HadronCascade } from './cascade.js';
import { Reactions } from './reactions.js';
import { type Species, speciesOf } from './species.js';
import type { Track } from './track.js';

interface RescatteringSettings {
  readonly keys: RescatteringKeys;
  readonly hadrons: readonly Hadron[];
  readonly seeding: Seeding;
  readonly where: string;
}

/** Weighted sums over the events. The last two are what the tracers add up to at the end. */
export const SUMS = ['events', 'hadrons', ...COUNTS, 'backflow', 'tracers', 'tracer_number', 'tracer_et'];
const sumAt = (name: string): number => SUMS.indexOf(name);

/** Of a cell's volume times the test particles, in fm³: about twice what a resonant pair sweeps out in crossing it. */
const LEAST_ROOM = 30;
const MOST_TRACKS = 2e6;
/** A hadron that is no resonance may be this far off its mass, in GeV, before it is said. */
const MASS_TOLERANCE = 0.01;

/** Copies all but the final hadrons of the list, and returns the places of those. */
function setAside(
  from: Particles,
  row: number,
  species: ReadonlyMap<number, Species>,
  list: ParticleList,
  counters: Counters,
): number[] {
  const [hadrons, moved] = [[] as number[], new Map<number, number>()];
  for (let k = from.offsets[row]; k < from.offsets[row + 1]; k++) {
    const isFinal = from.status[k] === STATUS.final;
    if (isFinal && species.has(from.id[k])) hadrons.push(k);
    else {
      count(
        counters,
        '{} hadrons are not in the list of BLOCK HADRONS, and did not rescatter.',
        Number(isFinal && isComposite(from.id[k])),
      );
      moved.set(k - from.offsets[row] + 1, list.copy(from, k) - list.rowStart + 1);
    }
  }
  for (const mothers of [list.mother1, list.mother2])
    for (let k = list.rowStart; k < list.size; k++) mothers[k] = moved.get(mothers[k]) ?? 0;
  return hadrons;
}

/** Its mass is that of its four-momentum, so that rounding in a file cannot spoil the sums. */
function trackOf(
  from: Particles,
  k: number,
  reactions: Reactions,
  refusal: (reason: string) => InputError,
  counters: Counters,
): Track {
  const [p, place] = [
    [from.e[k], from.px[k], from.py[k], from.pz[k]],
    POSITION_FIELDS.map((name) => from[name]?.[k] ?? 0),
  ];
  const mass = Math.sqrt((p[0] - p[3]) * (p[0] + p[3]) - p[1] * p[1] - p[2] * p[2]);
  if (!(mass > 0 && p[0] > 0 && [...p, ...place].every(Number.isFinite)))
    throw refusal(`a hadron ${from.id[k]} has no finite place, or a momentum with no mass.`);
  const track = reactions.track(from.id[k], mass, p, 0, place);
  const { isResonance, hadron } = track.species as Species;
  if (!isResonance && Math.abs(mass - hadron.mass) > MASS_TOLERANCE)
    count(
      counters,
      '{} hadrons that are no resonances have a momentum off the mass in the list. Their cross sections assume that mass.',
      1,
    );
  return track;
}

function store(list: ParticleList, track: Track, weight: number, { box, until = 0 }: RescatteringKeys): void {
  const k = list.add();
  const [t, ...place] = track.placeAt(box === undefined ? track.t : Math.max(until, track.t));
  [list.id[k], list.status[k], list.m[k], list.weight[k], list.vt[k]] = [
    track.id,
    STATUS.final,
    track.mass,
    weight * track.weight,
    t,
  ];
  [list.e[k], list.px[k], list.py[k], list.pz[k]] = [track.e, track.px, track.py, track.pz];
  [list.vx[k], list.vy[k], list.vz[k]] = box === undefined ? place : place.map((own) => wrapped(own, box));
}

export function createRescatteringStage({ keys, hadrons, seeding, where }: RescatteringSettings): Stage {
  const [species, list] = [speciesOf(hadrons), new ParticleList()];
  const reactions = new Reactions(
    species,
    CHANNELS.map((channel) => keys.channels.includes(channel)),
    keys.box ?? 0,
  );
  return (batch, chunk, counters, report) => {
    const [from, tally] = [batch.particles as Particles, new Float64Array(SUMS.length)];
    const randoms = ['rescattering', 'tracers'].map((name) => new RandomStream(seeding, name, chunk.index));
    for (let row = 0; row < batch.weight.length; row++) {
      const refusal = (reason: string): InputError => new InputError(`${where}: event ${batch.event[row]}: ${reason}`);
      const places = setAside(from, row, species, list, counters);
      if (places.length > 0 && from.vt === undefined) throw refusal('its hadrons have no positions.');
      if (places.length * keys.copies > MOST_TRACKS)
        throw refusal(`it has more than ${MOST_TRACKS} hadrons with their copies, which is the limit.`);
      const samples = Math.round(1 / Math.abs(from.weight?.[places[0]] ?? 1));
      if (places.some((k) => !(Math.abs(Math.abs(from.weight?.[k] ?? 1) * samples - 1) < 1e-6)))
        throw refusal('the weights of its hadrons must be 1/N or -1/N, with one whole N.');
      const tracks = places.flatMap((k) => {
        const [own, isTracer] = [trackOf(from, k, reactions, refusal, counters), (from.weight?.[k] ?? 1) < 0];
        const copies =
          keys.copies === 1
            ? [own]
            : range(keys.copies).map(() =>
                displaced(reactions, own, own.t, keys.displacement, randoms[Number(isTracer)]),
              );
        for (const copy of isTracer ? copies : []) [copy.generation, copy.weight] = [0, -1];
        return copies;
      });
      const [all, sums] = [samples * keys.copies, new Float64Array(SUMS.length)];
      if (keys.criterion === 'stochastic' && all * keys.cell ** 3 < LEAST_ROOM && tracks.length > 0)
        count(
          counters,
          'In {} events the stochastic cells hold so few test particles that the same pairs meet again, which slows equilibration. Use an oversample, or a larger RESCATTERING cell.',
          1,
        );
      const apart = keys.criterion === 'geometric' ? all : 1;
      for (const { generation } of tracks) sums[sumAt(generation < 0 ? 'hadrons' : 'backflow')]++;
      const ensembles = groupBy(tracks, ({ generation }) =>
        Math.floor(apart * randoms[Number(generation >= 0)].next()),
      );
      for (const key of [...ensembles.keys()].sort((a, b) => a - b)) {
        const cascade = new HadronCascade(
          keys,
          reactions,
          ensembles.get(key) as Track[],
          all / apart,
          randoms,
          sums.subarray(sumAt(COUNTS[0])),
        );
        for (const track of cascade.run()) {
          store(list, track, 1 / all, keys);
          if (keys.box === undefined && track.species?.isResonance)
            count(
              counters,
              '{} resonances are too light for any of their channels, and did not decay in the cascade.',
              1,
            );
          if (track.generation < 0) continue;
          sums[sumAt('tracers')]++;
          sums[sumAt('tracer_number')] += track.weight;
          sums[sumAt('tracer_et')] += track.weight * Math.sqrt(track.e ** 2 - track.pz ** 2);
        }
      }
      sums[sumAt('events')] = all;
      for (const [k, value] of sums.entries()) tally[k] += (batch.weight[row] * value) / all;
      list.endRow();
    }
    report?.(tally);
    const fields = new Set([
      ...particleFields(from).filter((name) => name !== 'mothers'),
      ...(keys.copies > 1 ? (['weight'] as const) : []),
    ]);
    return { ...batch, particles: list.take(batch.weight.length, [...fields]) };
  };
}

import { scaleWeights } from '../../../core/batch-operations.js';
import { range } from '../../../core/collections.js';
import { count } from '../../../core/counters.js';
import { InputError } from '../../../core/errors.js';
import {
  numberEvents,
  type OptionalNumber,
  type Particles,
  particleFields,
  STATUS,
} from '../../../core/event-batch.js';
import { ParticleList, REAL_FIELDS, WHOLE_FIELDS } from '../../../core/particle-list.js';
import { RandomStream, type Seeding } from '../../../core/random/stream.js';
import { loadUserModule, scriptFault } from '../../../formats/user-module.js';
import type { OptionValues } from '../../card/options.js';
import type { Source, Stage } from '../../card/subject.js';
import type { EventParticle, PlainEvent, UserSource, UserStage } from './api.js';

export interface PlugInSettings {
  readonly path: string;
  readonly options: OptionValues;
  readonly seeding: Seeding;
}

const MOST_TRIALS = 1e7;

export async function loadPlugIn<PlugIn extends UserSource | UserStage>(path: string): Promise<PlugIn> {
  const loaded = await loadUserModule<PlugIn>(path);
  if (typeof loaded.event === 'function') return loaded as PlugIn;
  throw new InputError(
    `${path}: expected a default export with the function "event", as from defineSource or defineStage.`,
  );
}

function store({ weight, particles }: PlainEvent, list: ParticleList, optional: readonly OptionalNumber[]): void {
  if (!Number.isFinite(weight) || !Array.isArray(particles))
    throw new InputError('an event needs a finite "weight" and a list of "particles"');
  for (const [k, given] of particles.entries()) {
    const { m = 0, e = Math.hypot(given.px, given.py, given.pz, m), status = STATUS.final } = given;
    const [particle, at] = [{ mother1: 0, mother2: 0, colour: 0, anticolour: 0, ...given, m, e, status }, list.add()];
    const bad =
      WHOLE_FIELDS.find((name) => (particle[name] | 0) !== particle[name]) ??
      [...REAL_FIELDS, ...optional.filter((name) => name in particle)].find(
        (name) => !Number.isFinite(particle[name]),
      ) ??
      (['mother1', 'mother2'] as const).find((name) => particle[name] < 0 || particle[name] > particles.length);
    if (bad) throw new InputError(`particle ${k + 1} has ${bad} = ${particle[bad]}`);
    for (const name of [...WHOLE_FIELDS, ...REAL_FIELDS, ...optional])
      list[name][at] = particle[name] ?? list[name][at];
  }
  list.endRow();
}

export async function createUserSource({ path, options, seeding }: PlugInSettings): Promise<Source> {
  const [source, list] = [await loadPlugIn<UserSource>(path), new ParticleList()];
  return ({ index, events, firstEvent }) => {
    const stream = new RandomStream(seeding, 'source', index);
    const random = (): number => stream.next();
    const [event, trials, weight] = [new BigInt64Array(events), new Float64Array(events), new Float64Array(events)];
    numberEvents(event, firstEvent);
    for (let row = 0; row < events; )
      try {
        if (++trials[row] > MOST_TRIALS) throw new InputError(`there is no event in ${MOST_TRIALS} trials`);
        const made = source.event(random, options);
        if (made === undefined) continue;
        store(made, list, []);
        weight[row++] = made.weight;
      } catch (error) {
        throw scriptFault(error, path, `, in event ${firstEvent + row}`);
      }
    return { batch: { event, trials, weight, particles: list.take(events, []) } };
  };
}

export async function createUserStage({ path, options, seeding }: PlugInSettings): Promise<Stage> {
  const [stage, list] = [await loadPlugIn<UserStage>(path), new ParticleList()];
  return (batch, { index }, counters) => {
    const [stream, given] = [new RandomStream(seeding, 'stage', index), batch.particles as Particles];
    const random = (): number => stream.next();
    const optional = particleFields(given).filter((name) => name !== 'mothers');
    const names = [...WHOLE_FIELDS, ...REAL_FIELDS, ...optional];
    count(
      counters,
      'In {} events, BLOCK STAGE keeps only the first and the last mother of each particle.',
      given.mothers ? batch.weight.length : 0,
    );
    const factors = batch.weight.map((weight, row) => {
      const particles = range(given.offsets[row + 1] - given.offsets[row]).map(
        (k) =>
          Object.fromEntries(
            names.map((name) => [name, given[name]?.[given.offsets[row] + k]]),
          ) as unknown as EventParticle,
      );
      const event = { weight, particles };
      try {
        stage.event(event, random, options);
        store(event, list, optional);
        if (weight === 0 && event.weight !== 0) throw new InputError('a weight of 0 cannot be changed');
      } catch (error) {
        throw scriptFault(error, path, `, in event ${batch.event[row]}`);
      }
      return weight === 0 ? 1 : event.weight / weight;
    });
    return { ...scaleWeights(batch, factors), particles: list.take(factors.length, optional) };
  };
}

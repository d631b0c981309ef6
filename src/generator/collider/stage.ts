import { withPositions } from '../../core/batch-operations.js';
import { count } from '../../core/counters.js';
import { InputError, isInputError } from '../../core/errors.js';
import { closesEvent, eventWords, type Particles, particleFields } from '../../core/event-batch.js';
import { RandomStream, type Seeding } from '../../core/random/stream.js';
import type { Stage } from '../card/subject.js';
import type { ShowerSettings } from '../shower/dipole-shower.js';
import { Dressing, type DressingSettings } from './dressing.js';
import { EventState } from './event-state.js';
import { Showering } from './showering.js';

export interface RadiationSettings {
  readonly dressing?: DressingSettings;
  readonly shower?: ShowerSettings;
  /** The ladders' variations, then the shower's. */
  readonly weightNames: readonly string[];
  readonly seeding: Seeding;
}

/** Ladders and shower are one stage, because each emitted parton showers from a scale of its own, which no column holds. */
export function createRadiationStage(settings: RadiationSettings): Stage {
  const event = new EventState();
  const dressing = settings.dressing && new Dressing(settings.dressing, event);
  const showering = settings.shower && new Showering(settings.shower, event);
  const ratios = [dressing?.ratios ?? new Float64Array(), showering?.shower.ratios ?? new Float64Array()];
  return (batch, chunk, counters) => {
    const particles = batch.particles as Particles;
    const rows = batch.weight.length;
    const words = eventWords(batch.event);
    const [forLadders, forShower] = ['ladders', 'shower'].map(
      (name) => new RandomStream(settings.seeding, name, chunk.index),
    );
    const varied = settings.weightNames.map(() => new Float64Array(rows));
    for (let row = 0; row < rows; row++) {
      const scale = batch.scale?.[row] ?? Number.NaN;
      try {
        if (!closesEvent(words, row))
          throw new InputError(
            'it is a fixed-order NLO group. A shower would count the real emission twice, and undo its cancellation with the counter-events.',
          );
        if (!(scale > 0)) throw new InputError('it has no scale to start from.');
        event.load(particles, row, scale);
        for (const own of ratios) for (let w = 0; w < own.length; w++) own[w] = 1;
        dressing?.run(scale, forLadders);
        showering?.run(forShower);
      } catch (error) {
        throw isInputError(error)
          ? new InputError(`event ${batch.event[row]} (counted from 0) cannot be showered: ${error.message}`)
          : error;
      }
      event.list.endRow();
      for (let w = 0; w < varied.length; w++)
        varied[w][row] = batch.weight[row] * (ratios[0][w] ?? ratios[1][w - ratios[0].length]);
    }
    dressing?.report(counters);
    if (showering) count(counters, '{} trials of the shower exceeded their bound.', showering.shower.violations);
    if (showering) showering.shower.violations = 0;
    // Decay points follow anew from the lifetimes, since the resonances have changed their direction.
    const fields = particleFields(particles).filter((name) => name !== 'mothers');
    const { vt, vx, vy, vz, ...made } = event.list.take(rows, fields);
    const placed = vt === undefined ? made : { vt, vx, vy, vz, ...withPositions(made) };
    const weights = new Map([
      ...(batch.weights ?? []),
      ...settings.weightNames.map((name, w) => [name, varied[w]] as const),
    ]);
    return { ...batch, particles: placed, weights };
  };
}
